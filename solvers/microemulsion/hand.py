"""The flash for Hand's model, built from the equations of the CHEM2D report and not from its program."""

import numpy as np

from models.arrays import Floats
from models.compiled import equation, kernel, routine
from models.complex_step import carry_derivative, greater, lesser
from models.microemulsion.hand import (
    Hand,
    Lobe,
    binodal_brine,
    binodal_constant,
    binodal_oil,
    invariant_oil,
    left_lobe,
    raised,
    ratio_at_oil,
    right_lobe,
    tie_line,
)
from models.microemulsion.phases import BRINE, OIL, SURFACTANT
from solvers.microemulsion.split import Split, record, record_no_surfactant, record_pure_excess

LOG_RATIO_TOLERANCE = 1e-15
LOWEST_LOG_RATIO = -600.0
MAX_ITERATIONS = 200
SLOPE_STEP = 1e-6


@kernel
def flash_hand(model: Hand, pseudo: Floats, salinity: Floats, split: Split) -> None:
    for cell in range(salinity.size):
        brine, oil, surfactant = pseudo[BRINE, cell], pseudo[OIL, cell], pseudo[SURFACTANT, cell]
        if surfactant.real == 0.0:
            record_no_surfactant(split, cell, pseudo)
            continue
        constant = binodal_constant(model, salinity[cell])
        held_oil = binodal_oil(brine, surfactant, constant, model.power)
        if held_oil.real >= oil.real:
            record_pure_excess(split, cell, pseudo, brine, oil)
            continue
        middle_oil = invariant_oil(model, salinity[cell])
        oil_is_excess = middle_oil.real < 1.0
        if oil_is_excess and middle_oil.real > 0.0:
            ratio = ratio_at_oil(middle_oil, constant, model.power)
            brine_room, oil_room = surfactant / ratio, surfactant * raised(ratio, model.power) / constant
            oil_is_excess = oil_room.real < oil.real
            if oil_is_excess and brine_room.real < brine.real:
                record_pure_excess(split, cell, pseudo, brine_room, oil_room)
                continue
        if oil_is_excess and model.right_plait_point == 1.0:
            record_pure_excess(split, cell, pseudo, brine, held_oil)
        elif not oil_is_excess and model.left_plait_point == 0.0:
            held_brine = lesser(binodal_brine(oil, surfactant, constant, model.power), brine)
            record_pure_excess(split, cell, pseudo, held_brine, oil)
        else:
            _flash_off_corner(model, constant, middle_oil, oil_is_excess, pseudo, split, cell)


@routine
def _flash_off_corner(
    model: Hand,
    constant: float,
    middle_oil: float,
    oil_is_excess: bool,
    pseudo: Floats,
    split: Split,
    cell: int,
) -> None:
    brine, oil, surfactant = pseudo[BRINE, cell], pseudo[OIL, cell], pseudo[SURFACTANT, cell]
    lobe = right_lobe(model, constant, middle_oil) if oil_is_excess else left_lobe(model, constant, middle_oil)
    # The near liquid is the one in the lobe's corner.
    near, far = (oil, brine) if oil_is_excess else (brine, oil)
    ratio = _ratio_through_feed(lobe, near, far, surfactant)
    far_in_excess, near_in_micro, surfactant_in_micro = tie_line(lobe, ratio)
    # The lever rule, less a common denominator that vanishes at the plait point.
    excess = greater(near - near_in_micro * far, 0.0)
    micro = greater(far - far_in_excess * near, 1e-200)
    near_held, near_left = _divide(near, micro * near_in_micro, excess)
    far_held, far_left = _divide(far, micro, excess * far_in_excess)
    held, left = _divide(surfactant, micro * surfactant_in_micro, excess * ratio)
    volume = near_left + far_left + left
    if oil_is_excess:
        record(split, cell, far_held, near_held, held, 0.0 * volume, volume)
    else:
        record(split, cell, near_held, far_held, held, volume, 0.0 * volume)
    split.impurities[0, cell], split.impurities[1, cell] = far_left, left


@equation
def _divide(total: float, first: float, second: float) -> tuple[float, float]:
    if second.real <= 0.0:
        return total, 0.0 * total
    return total * (first / (first + second)), total * (second / (first + second))


@routine
def _height(lobe: Lobe, log_ratio: float, near: float, far: float, surfactant: float) -> float:
    """Positive where the feed lies above the tie line."""
    ratio = np.exp(log_ratio) + 0.0 * lobe.constant
    far_in_excess, near_in_micro, surfactant_in_micro = tie_line(lobe, ratio)
    on_line = ratio * (near - near_in_micro * far) + surfactant_in_micro * (far - far_in_excess * near)
    return surfactant - on_line / (1.0 - far_in_excess * near_in_micro)  # type: ignore[no-any-return]


@routine
def _ratio_through_feed(lobe: Lobe, near: float, far: float, surfactant: float) -> float:
    """The Illinois method in ln r. The plait point bounds the search but is never tried: it has no tie line."""
    high, at_high = np.log(lobe.plait_ratio.real), np.nan
    low = high - 1.0
    at_low = _height(lobe, low, near, far, surfactant).real
    while at_low < 0.0 and low > LOWEST_LOG_RATIO:
        low, high, at_high = max(3.0 * low - 2.0 * high, LOWEST_LOG_RATIO), low, at_low
        at_low = _height(lobe, low, near, far, surfactant).real
    root, moved = low, 0
    for _ in range(MAX_ITERATIONS):
        if at_low <= 0.0 or high - low <= LOG_RATIO_TOLERANCE * (1.0 + abs(low)):
            break
        root = low + (high - low) * at_low / (at_low - at_high)
        if high - low > 1.0 or not low < root < high:
            root = 0.5 * (low + high)
        height = _height(lobe, root, near, far, surfactant).real
        if height >= 0.0:
            low, at_low, at_high, moved = root, height, at_high * (0.5 if moved < 0 else 1.0), -1
        else:
            high, at_high, at_low, moved = root, height, at_low * (0.5 if moved > 0 else 1.0), 1
    residual = _height(lobe, low, near, far, surfactant)
    if residual == residual.real:
        return np.exp(low)  # type: ignore[no-any-return]
    rise = _height(lobe, low + SLOPE_STEP, near, far, surfactant) - _height(
        lobe, low - SLOPE_STEP, near, far, surfactant
    )
    return np.exp(carry_derivative(low, residual, rise.real / (2.0 * SLOPE_STEP)))  # type: ignore[no-any-return]
