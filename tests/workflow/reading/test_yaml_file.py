import pytest
from blisk.workflow.errors import StudyError
from blisk.workflow.reading.yaml_file import read_yaml

ALIASES = "a0: &a0 [1, 1]\n" + "".join(
    f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 10)
)


def read(folder, text, encoding="utf-8"):
    (folder / "study.yaml").write_bytes(text.encode(encoding))
    return read_yaml(folder / "study.yaml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_numbers_and_names_in_any_encoding(tmp_path, encoding):
    text = "a: 1e-3\r\nb: 2.1e11\r\nc: 1.0D+03\r\nd: 010\r\nno: y\r\ne: 20 °C\r\nf: '1'\r\n"
    expected = {"a": 1e-3, "b": 2.1e11, "c": 1000.0, "d": 10, "no": "y", "e": "20 °C", "f": "1"}
    assert read(tmp_path, text, encoding) == expected


def test_aliases_and_merges(tmp_path):
    assert read(tmp_path, "a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}")["b"] == {"x": 1, "y": 3}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a:\n  b: 1\n  b: 2\n", "line 3: the key 'b' appears twice"),
        ("a:\nb: 1\n", "'a' has no value"),
        ("a: {std: 0,5}", "Decimals take a point"),
        ("a:\n\tb: 1\n", "not tabs"),
        ("- 1\n", "a study is a mapping"),
        ("a: " + "[" * 5000 + "]" * 5000, "nested more than"),
        ("a: &a [*a]", "aliases"),
        (ALIASES, "aliases"),
        ("#" * 2**21, "larger than the limit"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(tmp_path, text, cause):
    with pytest.raises(StudyError, match=cause):
        read(tmp_path, text)
