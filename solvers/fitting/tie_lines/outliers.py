"""Find lines that the others contradict, by fitting without them."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats, Integers
from solvers.fitting.tie_lines.lines import rmsd
from solvers.fitting.tie_lines.search import Search

FEWEST_LINES, MOST_STRAYS, SUSPECTS = 5, 3, 3
# A stray misses the others' fit by this many times their RMSD, and by this much. Without it the RMSD falls to GAIN.
TIMES_THE_OTHERS, LEAST_MISS, GAIN = 8.0, 0.01, 0.6
# Activity models often fail to follow the line nearest the plait point, so more is asked before it is blamed.
TIMES_IF_SHORTEST = 25.0


class Stray(NamedTuple):
    """`miss` is its largest error in any fraction."""

    line: int
    miss: float
    rmsd_of_others: float


class _Refit(NamedTuple):
    left_out: int
    position: Floats
    fitted: Floats
    rmsd: float


def stray_lines(search: Search, position: Floats) -> list[Stray]:
    """Only tie lines are suspected, but every observation bears witness."""
    lines, measured = search.target.lines, search.target.lines.liquids
    lengths = np.linalg.norm(lines.spans, axis=1)
    kept = np.flatnonzero(~lines.is_plait_point)
    strays: list[Stray] = []
    fitted = search.liquids_at(position)
    while (open_to_doubt := kept[lines.is_line[kept]]).size >= FEWEST_LINES and len(strays) < MOST_STRAYS:
        squares = np.nansum((fitted - measured)[open_to_doubt] ** 2, axis=(1, 2))
        refits = [_without(search, position, kept, int(each)) for each in open_to_doubt[squares.argsort()[-SUSPECTS:]]]
        best = min(refits, key=lambda refit: refit.rmsd)
        miss = float(np.nanmax(np.abs(best.fitted - measured)[best.left_out]))
        factor = TIMES_IF_SHORTEST if lengths[best.left_out] == lengths[open_to_doubt].min() else TIMES_THE_OTHERS
        if best.rmsd > GAIN * rmsd(measured[kept], fitted[kept]) or miss < max(factor * best.rmsd, LEAST_MISS):
            break
        strays.append(Stray(best.left_out, miss, best.rmsd))
        kept = kept[kept != best.left_out]
        position = best.position
        fitted = best.fitted
    return strays


def _without(search: Search, start: Floats, kept: Integers, suspect: int) -> _Refit:
    others = kept[kept != suspect]
    position = search.refit(start, others)
    fitted = search.liquids_at(position)
    return _Refit(suspect, position, fitted, rmsd(search.target.lines.liquids[others], fitted[others]))
