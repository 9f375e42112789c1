"""Tie lines that were deposited twice, once with two columns of a liquid swapped."""

from collections import defaultdict

import numpy as np

from service.datasets.schemas import MeasuredTieLine
from solvers.deadline import check_deadline

SWAPPED = "Another block has this tie line with two fractions exchanged, and agrees better with the other points."


def swapped_copies(lines: list[MeasuredTieLine], blocks: list[int]) -> set[int]:
    """The places of the faulty copies. `blocks` has each line's block.

    One liquid cannot have two partners. The faulty block is the one whose partners lie further from the other liquids.
    """
    partners: dict[object, dict[tuple[float, ...], int]] = defaultdict(dict)
    for place, line in enumerate(lines):
        if line.liquids and len(line.liquids) == 2 and line.component_count > 2:
            for shared, partner in (line.liquids, line.liquids[::-1]):
                partners[line.temperature_k, tuple(shared), tuple(sorted(partner))][tuple(partner)] = place
    copies = [each for each in partners.values() if len({blocks[place] for place in each.values()}) > 1]
    in_doubt = {place for each in copies for place in each.values()}
    others = np.array([liquid for k, line in enumerate(lines) if k not in in_doubt for liquid in line.whole_liquids])
    if not len(others):
        return set()
    distances: dict[int, float] = defaultdict(float)
    for each in copies:
        check_deadline()
        for liquid, place in each.items():
            distances[blocks[place]] += np.abs(others - liquid).max(axis=1).min()
    return in_doubt - {min(each.values(), key=lambda place: distances[blocks[place]]) for each in copies}
