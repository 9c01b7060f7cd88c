import re

import pytest
from blisk.workflow.report import numbers
from blisk.workflow.report.numbers import Scale
from hypothesis import given
from hypothesis import strategies as st


def read(text):
    plain = re.sub(r"\s×\s10", "e", text).translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-", ","))
    return 1 - float(plain[4:]) if plain.startswith("1 - ") else float(plain)


@given(st.floats(-1e300, 1e300, allow_subnormal=False), st.integers(2, 6))
def test_a_number_reads_back_to_its_digits(value, digits):
    assert read(numbers.number(value, digits)) == pytest.approx(value, rel=5.01 * 10.0**-digits, abs=0)


@given(st.floats(-13, -0.3))
def test_neither_a_small_probability_nor_its_complement_loses_its_digits(exponent):
    pf = 10**exponent
    assert read(numbers.probability(pf)) == pytest.approx(pf, rel=0.006, abs=0)
    assert 1 - read(numbers.complement(pf)) == pytest.approx(pf, rel=0.05, abs=0)
    assert 1 - read(numbers.probability(1 - pf)) == pytest.approx(pf, rel=0.05, abs=0)


@pytest.mark.parametrize(
    ("unit", "value", "text"),
    [
        ("Pa", 9.862e8, "986.2 MPa"),
        ("Pa", 1.63e11, "163 GPa"),
        ("Pa", 6e5, "600 kPa"),
        ("m", -1.95e-4, "−0.195 mm"),
        ("1/K", 14e-6, "14 10⁻⁶/K"),
        ("kg/m^3", 8210, "8210 kg/m³"),
        ("cycles", 1.2e8, "1.2\u00a0×\u00a010⁸ cycles"),
        ("", 25_000, "25,000"),
    ],
)
def test_engineering_units(unit, value, text):
    assert Scale.of(unit, value).quantity(value) == text


def test_odds_errors_and_fits():
    assert [numbers.odds(pf) for pf in (1.2e-3, 4e-8, 0.4)] == ["1 in 830", "1 in 25 million", ""]
    errors = [numbers.relative_error(error) for error in (0.021, -0.3, 6, -0.999, None)]
    assert errors == ["+2.1 %", "−30.0 %", "× 7", "÷ 1000", "–"]
    assert [numbers.determination(r2) for r2 in (-0.5, 0.999808, 1)] == ["−0.500", "0.99981", "> 0.999999"]
