import math

import numpy as np
import pytest
from blisk.workflow.errors import StudyError
from blisk.workflow.models.formula import parse_formula
from hypothesis import given
from hypothesis import strategies as st

VALUES = {"x": 2.0, "lambda": 3.0, "λ": 0.5}


def value(text):
    return parse_formula(text, VALUES)({name: np.array([one]) for name, one in VALUES.items()})[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x**2 + 2**3**2", 508),
        ("lambda / x / λ", 3),
        ("1/2 + 1.0D+01", 10.5),
        ("sqrt(abs(-8 * x)) * exp(log(lambda))", 12),
        ("sin(pi / 6) + cos(0)", 1.5),
        ("min(x, lambda, 1) + max(x, lambda)", 4),
        ("where(x >= 2, 10, sqrt(-1)) + (x < 1) + (x == 2)", 11),
        ("+".join(["x"] * 900), 1800),
    ],
    ids=lambda one: str(one)[:30],
)
def test_values(text, expected):
    assert value(text) == pytest.approx(expected)


@pytest.mark.parametrize("text", ["sqrt(-x)", "where(log(-x) > 0, 1, 2)", "max(log(-x), 1)"])
def test_an_undefined_value_is_never_hidden(text):
    assert math.isnan(value(text))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x^2", r"\*\*"),
        ("lamda", "Did you mean 'lambda'"),
        ("sqr(x)", "Did you mean 'sqrt'"),
        ("sqrt(x, x)", "takes 1"),
        ("1 < x < 3", "chain"),
        ("1,5 * x", "Decimals take a point"),
        ("__import__('os')", "no meaning"),
        ("x.real", "no meaning"),
        ("x +", "cannot read"),
        ("(" * 200 + "x" + ")" * 200, "nested"),
        ("-" * 19_000 + "x", "nested"),
        ("x+" * 20_000 + "x", "longer"),
    ],
    ids=lambda one: one[:20],
)
def test_refusals(text, cause):
    with pytest.raises(StudyError, match=cause):
        value(text)


def _joined(parts):
    return st.tuples(parts, st.sampled_from(["+", "-", "*", "+ -"]), parts).map(" ".join) | parts.map(
        "({})".format
    )


@given(st.recursive(st.sampled_from(["x", "2.5", "7"]), _joined, max_leaves=12))
def test_arithmetic_agrees_with_pythons(text):
    assert value(text) == pytest.approx(eval(text, {"x": VALUES["x"]}))


@given(
    st.lists(
        st.sampled_from([*"x()+-*/,<>.1e ", "**", "min", "where", "==", "if", "\n", "\0", "é"]), max_size=14
    )
)
def test_any_text_gives_a_number_or_a_message(tokens):
    try:
        found = value("".join(tokens))
    except StudyError as error:
        assert str(error)
    else:
        assert isinstance(found, float)
