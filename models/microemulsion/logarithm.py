"""A logarithm that runs four values at a time.

Without AVX-512, NumPy calls the C library for each value, which costs as much as the whole flash.
"""

import numpy as np

from models.arrays import Floats
from models.compiled import kernel

_ROOT_HALF_BITS = int(np.float64(0.5**0.5).view(np.int64))
_MANTISSA_BITS = 52
_LN_2 = float(np.log(2.0))
_SERIES = tuple(2.0 / power for power in range(21, 0, -2))


def log_ratio(values: Floats, floor: float, reference: float) -> Floats:
    """ln(max(values, floor) / reference), for a positive floor and reference."""
    if values.dtype.kind == "c":
        return np.log(np.where(values.real > floor, values, floor) / reference)
    out = np.empty(values.size)
    _log_ratio(values, floor, reference, out)
    return out


@kernel
def _log_ratio(values: Floats, floor: float, reference: float, out: Floats) -> None:
    """With x = m 2^e and m near 1, ln x = e ln 2 + 2 atanh((m - 1)/(m + 1))."""
    for k in range(values.size):
        bits = np.float64(max(values[k], floor) / reference).view(np.int64)
        exponent = (bits - _ROOT_HALF_BITS) >> _MANTISSA_BITS
        mantissa = np.int64(bits - (exponent << _MANTISSA_BITS)).view(np.float64)
        s = (mantissa - 1.0) / (mantissa + 1.0)
        square = s * s
        c21, c19, c17, c15, c13, c11, c9, c7, c5, c3, c1 = _SERIES
        series = c11 + square * (c13 + square * (c15 + square * (c17 + square * (c19 + square * c21))))
        series = c1 + square * (c3 + square * (c5 + square * (c7 + square * (c9 + square * series))))
        out[k] = np.int32(exponent) * _LN_2 + s * series
