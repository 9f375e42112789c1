"""Racks that a lab can make up."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.planning.lab_steps import even_rack


@given(lowest=st.floats(1e-3, 2e5), factor=st.floats(1.01, 60), tubes=st.integers(5, 30))
def test_an_even_rack_covers_its_range_without_wasting_its_tubes(lowest, factor, tubes):
    highest = lowest * factor
    rack = even_rack(lowest, highest, tubes)
    assert len(rack) == tubes and 0 < rack[0] <= lowest * (1 + 1e-8) and rack[-1] >= highest * (1 - 1e-8)
    steps = np.diff(rack)
    assert steps == pytest.approx(steps[0], rel=1e-6)
    assert steps[0] <= 2.5 * max((highest - lowest) / (tubes - 1), 0.01 * (lowest + highest))


def test_a_rack_starts_between_its_steps_if_it_must():
    assert even_rack(26_000, 44_000, 10) == list(range(26_000, 44_001, 2000))
    assert even_rack(27_000, 45_000, 10) == list(range(27_000, 45_001, 2000))
