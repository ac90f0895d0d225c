import decimal
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from splitcount._model.big_counts import Count, scientific

BIG = st.builds(
    lambda base, power, offset: base**power + offset, st.integers(2, 11), st.integers(1, 9000), st.integers(-1, 1)
)


@settings(derandomize=True, deadline=None)
@given(BIG)
def test_digits_agree_with_the_decimal_module(number):
    digits = str(decimal.Decimal(number))
    assert str(Count(number)) == repr(Count(number)) == f"{Count(number)}" == digits
    assert f"{Count(number):,d}".replace(",", "") == digits
    assert Count._parse(digits) == number


@settings(derandomize=True, deadline=None)
@given(BIG)
def test_scientific_form_is_the_first_17_digits(number):
    assert decimal.Decimal(scientific(number)) == decimal.Context(prec=17).create_decimal(number)


@settings(derandomize=True, deadline=None)
@given(st.floats(15, 20_000))
def test_an_estimate_keeps_its_logarithm_and_survives_its_short_form(log10):
    count = Count._from_log10(log10)
    assert math.log10(count) == pytest.approx(log10, rel=1e-14)
    assert Count._parse(scientific(count)) == count


def test_small_estimates_round_to_the_nearest_whole_number():
    assert [Count._from_log10(math.log10(x)) for x in (0.4, 1, 6.6, 7392)] == [0, 1, 7, 7392]
    assert scientific(279_510) == "2.7951e5"


def test_float_formats_work_past_the_range_of_a_float():
    assert f"{Count(123456 * 10**6000):.2e}" == "1.23e+6005"


@pytest.mark.parametrize("text", ["", "-1", "1.5", "1e-3", "nan", "1e999999999999", "1_000", "١٢"])
def test_parse_refuses_what_is_not_a_count(text):
    with pytest.raises(ValueError, match="whole number"):
        Count._parse(text)
