"""YAML read strictly: no key twice, no value left empty, and no surprising numbers."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from ..errors import StudyError, located
from .text import decode, read_bytes

MAX_MEGABYTES = 1
MAX_DEPTH = 20
MAX_VALUES = 200_000  # with every alias written out

_INTEGER = re.compile(r"[-+]?[0-9]{1,30}")
_FLOAT = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?")


def read_yaml(path: Path) -> dict[str, Any]:
    """The mapping in `path`. Scalars follow YAML 1.2: `1e-3` is a number, `010` is ten, `no` is text."""
    content = read_bytes(path, MAX_MEGABYTES)
    with located(path.name):
        text = decode(content).replace("\u00a0", " ")
        try:
            _check_depth(text)
            root = yaml.compose(text, yaml.BaseLoader)
        except yaml.YAMLError as error:
            raise StudyError(_explained(error)) from None
        if not isinstance(root, yaml.MappingNode):
            raise StudyError("a study is a mapping with the keys `inputs`, `model` and `limits`.")
        return _value(root, iter(range(MAX_VALUES)), depth=0)


def _check_depth(text: str) -> None:
    depth = 0
    for event in yaml.parse(text, yaml.BaseLoader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            raise StudyError(f"it is nested more than {MAX_DEPTH} levels deep.")


def _explained(error: yaml.YAMLError) -> str:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        return f"this is not valid YAML: {error}"
    advice = " Indent with spaces, not tabs." if r"'\t'" in str(error.problem) else ""
    return f"line {error.problem_mark.line + 1} is not valid YAML: {error.problem}.{advice}"


def _value(node: yaml.Node, budget: Iterator[int], depth: int) -> Any:
    if next(budget, None) is None or depth > MAX_DEPTH:
        raise StudyError(
            f"with its aliases written out, it passes {MAX_VALUES:,} values or {MAX_DEPTH} levels."
        )
    if isinstance(node, yaml.SequenceNode):
        return [_value(item, budget, depth + 1) for item in node.value]
    if isinstance(node, yaml.MappingNode):
        return _mapping(node, budget, depth + 1)
    return node.value if getattr(node, "style", None) else _scalar(node.value)


def _mapping(node: yaml.MappingNode, budget: Iterator[int], depth: int) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in node.value:
        place = f"line {key.start_mark.line + 1}"
        if not isinstance(key, yaml.ScalarNode):
            raise StudyError(f"{place}: a key must be a name. Put text that holds braces in quotation marks.")
        if key.value in found:
            raise StudyError(f"{place}: the key '{key.value}' appears twice. Keep one.")
        found[key.value] = _value(value, budget, depth)
        if found[key.value] is None:
            advice = "Decimals take a point." if key.value[:1].isdigit() else "Give one, or remove the key."
            raise StudyError(f"{place}: '{key.value}' has no value. {advice}")
    merged = found.pop("<<", [])
    for defaults in merged if isinstance(merged, list) else [merged]:
        if not isinstance(defaults, dict):
            raise StudyError(f"line {node.start_mark.line + 1}: `<<` merges mappings only.")
        found = {**defaults, **found}
    return found


def _scalar(text: str) -> Any:
    if _INTEGER.fullmatch(text):
        return int(text)
    if _FLOAT.fullmatch(text):
        return float(text.lower().replace("d", "e"))
    return {"true": True, "false": False, "": None, "~": None, "null": None}.get(text.lower(), text)


def with_numbers(value: Any) -> Any:
    """Nested values from Snakemake's `--config`, which leaves their numbers as text."""
    if isinstance(value, dict):
        return {key: with_numbers(item) for key, item in value.items()}
    if isinstance(value, list):
        return [with_numbers(item) for item in value]
    return _scalar(value) if isinstance(value, str) else value
