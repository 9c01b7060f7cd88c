import math

import pytest
from blisk.workflow.errors import StudyError
from blisk.workflow.reading.units import FREQUENT, conversion, to_si
from hypothesis import given
from hypothesis import strategies as st


@pytest.mark.parametrize(
    ("written", "unit", "expected"),
    [
        ("163 GPa", "Pa", 163e9),
        ("163GPa", "Pa", 163e9),
        ("986,2 MPa", "Pa", 986.2e6),
        ("900 N/mm²", "Pa", 900e6),
        ("1 ksi", "Pa", 6894757.293168),
        ("1.0D+03", "Pa", 1000),
        ("11150 rpm", "rad/s", 11150 * math.tau / 60),
        ("11 150 U/min", "rad/s", 11150 * math.tau / 60),
        ("50 Hz", "rad/s", 50 * math.tau),
        ("1200 degC", "K", 1473.15),
        ("1200 °C", "K", 1473.15),
        ("212 degF", "K", 373.15),
        ("8.21 g/cm3", "kg/m^3", 8210),
        ("14e-6 1/degC", "1/K", 14e-6),
        ("23 W/(m*degC)", "W/(m*K)", 23),
        ("30 deg", "rad", math.pi / 6),
        ("6000 cycles", "cycles", 6000),
        ("0.5 %", "", 0.005),
    ],
)
def test_quantities_in_si(written, unit, expected):
    assert to_si(written, unit) == pytest.approx(expected, rel=1e-12)


def test_a_deviation_in_degrees_is_a_difference():
    assert to_si("20 degC", "K", difference=True) == 20
    assert to_si("18 degF", "K", difference=True) == pytest.approx(10)


@pytest.mark.parametrize(
    ("written", "unit", "cause"),
    [
        ("163 mm", "Pa", "does not convert to Pa"),
        ("163 gpa", "Pa", "case-sensitive"),
        ("20 C", "K", "degC"),
        ("100 1/min", "rad/s", "turns or radians"),
        ("1,168 rpm", "rad/s", "could be 1168 or 1.168"),
        ("1e999", "Pa", "not a number"),
        ("1 m**9**9**9", "m", "not a known unit"),
    ],
)
def test_a_wrong_or_ambiguous_unit_names_the_cause(written, unit, cause):
    with pytest.raises(StudyError, match=cause):
        to_si(written, unit)


@pytest.mark.parametrize("unit", FREQUENT)
def test_the_frequent_units_agree_with_pint(unit):
    ours, pints = FREQUENT[unit], conversion(f"{unit} ", None)
    assert (ours.factor, ours.offset) == pytest.approx((pints.factor, pints.offset), rel=1e-14)
    assert ours.unit == pints.unit


@given(st.integers(1, 10**9))
def test_the_unit_changes_no_bit(thousandths):
    assert (
        to_si(f"{thousandths / 1000:.3f}e0 MPa", "Pa")
        == to_si(f"{thousandths} kPa", "Pa")
        == thousandths * 1000
    )


@given(st.text("0123456789.,eE+- mPaKgs/*^()°%²", max_size=20))
def test_any_text_gives_a_finite_number_or_a_message(text):
    try:
        value = to_si(text, None)
    except StudyError as error:
        assert str(error)
    else:
        assert math.isfinite(value)
