"""A report's numbers are rounded, and never by enough to mislead."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.reports.numbers import as_given, number, with_interval
from service.wording.terms import fields_in_words, listed
from tests.support.reports import read_number

SIZES = st.floats(1e-12, 1e12)


@given(SIZES, st.sampled_from([-1, 1]), st.floats(1e-4, 10), st.floats(1e-4, 10))
def test_rounding_moves_nothing_by_more_than_a_twentieth_of_the_interval(size, sign, below, above):
    exact = (sign * size, (sign - below) * size, (sign + above) * size)
    value, interval = with_interval(*exact)
    shown = [read_number(each) for each in (value, *interval.split(" to "))]
    assert shown == pytest.approx(exact, abs=(below + above) * size / 20)
    assert shown[1] > 0 or exact[1] <= 0


@given(SIZES, st.integers(1, 6))
def test_significant_digits(value, digits):
    assert read_number(number(value, digits)) == pytest.approx(float(f"{value:.{digits - 1}e}"), rel=1e-12, abs=0)


def test_examples():
    assert with_interval(41046.3, 40731.0, 41362.0) == ("41,050", "40,730 to 41,360")
    assert [as_given(each) for each in (38000.0, 0.25, 0.0, -3e-7, 1e20)] == ["38,000", "0.25", "0", "−3e−07", "1e+20"]


def test_fields_are_put_in_words_but_not_a_users_names():
    said = fields_in_words("The fit's oil_ratio of 'oil_ratio' needs its own length_angstrom, or some_option.")
    assert (
        said == "The fit's oil solubilization ratio of 'oil_ratio' needs its own surfactant length L, or some_option."
    )
    assert [listed(list("abc")[:count]) for count in (1, 2, 3)] == ["a", "a and b", "a, b and c"]
    assert fields_in_words("Its wt_pct fails at 3.2 wt_pct.") == "Its dose fails at 3.2 wt%."
