"""Whether a scan has settled: its tubes' last two readings, compared near the crossing."""

import numpy as np
from scipy.special import fdtrc

from models.arrays import Floats
from service.datasets.schemas import PreviousReading, Tube
from service.wording.notices import Notice

NEAREST_TUBES = 4
# A relative change, and the chance below which it is not put down to the scatter of the readings.
STILL_MOVING = ((0.05, 0.01), (0.15, 0.1))


def settling_notices(tubes: list[Tube], scan: str = "the scan") -> list[Notice]:
    """A doubt if the oil or the water that the microemulsion holds was still changing."""
    changes = _changes_near_crossing(tubes)
    if not changes or not _is_moving(list(changes.values())):
        return []
    moves = " and ".join(f"the {liquid} ratio by {np.expm1(each.mean()):+.0%}" for liquid, each in changes.items())
    message = (
        f"The tubes of {scan} had not settled. Between the last two readings, those near the crossing changed {moves}. "
        "So σ* and S* may move further than their intervals allow. Read the tubes again until two readings agree."
    )
    return [Notice(code="not_settled", message=message)]


def _changes_near_crossing(tubes: list[Tube]) -> dict[str, Floats]:
    """The logarithm of last over previous, for each liquid that was read twice."""
    reread = [_taken_up(tube, tube.previous_reading) for tube in tubes if tube.previous_reading]
    reread = [each for each in reread if each]
    if len(reread) < 2:
        # One tube read again is a correction, and says nothing of the rest.
        return {}

    def distance(liquids: dict[str, tuple[float, float]]) -> tuple[bool, float]:
        """Away from the crossing the ratios differ, and the only one that can be read shrinks."""
        last = [amount for _, amount in liquids.values()]
        return (False, max(last) / min(last)) if len(last) == 2 else (True, -last[0])

    nearest = sorted(reread, key=distance)[:NEAREST_TUBES]
    changes = {
        liquid: np.log([each[liquid][1] / each[liquid][0] for each in nearest if liquid in each])
        for liquid in ("oil", "water")
    }
    return {liquid: each for liquid, each in changes.items() if each.size}


def _taken_up(tube: Tube, previous: PreviousReading) -> dict[str, tuple[float, float]]:
    """Each liquid in the microemulsion, before and now, on whatever scale the tube was read."""

    def amounts(reading: Tube | PreviousReading) -> dict[str, list[float | None]]:
        top, bottom = reading.top_level_ml, reading.bottom_level_ml
        # Without the oil fraction, volumes show only what the two liquids come to together.
        middle = reading.microemulsion if tube.excess_oil and tube.excess_brine else None
        if middle is None and reading.excess_oil and reading.excess_brine:
            middle = 1.0 - reading.excess_oil - reading.excess_brine
        return {
            "oil": [None if top is None else tube.height(top), reading.oil_ratio, middle],
            "water": [None if bottom is None else -tube.height(bottom), reading.water_ratio, middle],
        }

    before = amounts(previous)
    now = amounts(tube)
    taken_up = {}
    for liquid in now:
        pairs = zip(before[liquid], now[liquid], strict=True)
        if both := [(a, b) for a, b in pairs if a is not None and b is not None and min(a, b) > 0.0]:
            taken_up[liquid] = both[0]
    return taken_up


def _is_moving(changes: list[Floats]) -> bool:
    """An F test of each liquid's mean change, against the tubes' scatter about those means."""
    if len(changes) == 2 and np.array_equal(changes[0], changes[1]):
        changes = changes[:1]
    largest = max(abs(each.mean()) for each in changes)
    freedom = sum(each.size - 1 for each in changes)
    if not freedom:
        return bool(largest > STILL_MOVING[-1][0])
    scatter = sum(each.size * each.var() for each in changes) / freedom
    shared = sum(each.size * each.mean() ** 2 for each in changes) / len(changes)
    chance = fdtrc(len(changes), freedom, shared / max(scatter, 1e-12))
    return any(largest > change and chance < level for change, level in STILL_MOVING)
