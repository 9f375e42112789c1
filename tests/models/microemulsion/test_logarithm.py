import numpy as np
import pytest

from models.microemulsion.logarithm import log_ratio


def test_it_matches_the_c_library_to_rounding():
    rng = np.random.default_rng(0)
    values = np.concatenate([10.0 ** rng.uniform(-20, 20, 100_000), 1 + rng.normal(0, 1e-9, 1000), [1.0]])
    assert log_ratio(values, 1e-30, 1.0) == pytest.approx(np.log(values), rel=1e-15, abs=0)
