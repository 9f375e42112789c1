import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.planning.lab_steps import even_rack


@given(st.floats(0.05, 1e5), st.floats(1.6, 4.0), st.integers(6, 14))
def test_a_rack_covers_its_range_in_even_steps_and_wastes_few_tubes(lowest, ratio, tubes):
    highest = lowest * ratio
    rack = np.array(even_rack(lowest, highest, tubes))
    assert rack.size == tubes and 0.0 < rack[0] <= lowest * (1 + 1e-8) and rack[-1] >= highest * (1 - 1e-8)
    assert np.diff(rack) == pytest.approx(rack[1] - rack[0])
    assert np.ptp(rack) < 1.7 * (highest - lowest)


def test_a_step_need_not_be_1_2_or_5():
    assert even_rack(22_500, 52_000, 10) == list(range(20_000, 57_000, 4_000))
