import numpy as np
import pytest

from solvers.fitting.validation import statistics


def test_the_statistics_of_a_fit_are_those_worked_by_hand():
    """The misses are 1, 1, -1 and 3. The readings' mean is 4, and their squares about it sum to 56."""
    found = statistics(observed=np.array([0.0, 2, 4, 10]), predicted=np.array([1.0, 3, 3, 13]))
    assert (found.observations, found.sum_of_squares) == (4, 12)
    assert found.rmse == pytest.approx(3**0.5)
    assert found.aad_pct == pytest.approx((50 + 25 + 30) / 3)
    assert found.r_squared == pytest.approx(1 - 12 / 56)


def test_readings_that_are_all_zero_have_no_relative_statistics():
    found = statistics(observed=np.zeros(3), predicted=np.ones(3))
    assert (found.aad_pct, found.r_squared, found.rmse) == (None, None, 1)
