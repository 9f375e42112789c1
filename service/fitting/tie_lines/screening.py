"""Observations that cannot be right, found from the data alone or from a fit to the others."""

from collections.abc import Sequence

import numpy as np

from service.fitting.results.tie_lines import Flag
from service.fitting.tie_lines.problem import TieLineProblem
from service.lle.system import SAME_TEMPERATURE_K
from service.lle.tie_line_data import as_arrays
from service.wording.notices import Notice
from service.wording.terms import listed, plural
from solvers.fitting.tie_lines.consistency import crossing_lines, feed_offsets, temperature_groups
from solvers.fitting.tie_lines.outliers import Stray

# Fractions that are printed to three decimals cannot miss 1 by this much.
SUM_TOLERANCE = 0.005
FEED_TOLERANCE = 0.02
NOUNS = {1: "cloud point", 2: "tie line", 3: "triangle"}


def screen(problem: TieLineProblem, strays: Sequence[Stray]) -> tuple[list[list[Flag]], list[Notice]]:
    """Each line's flags, and a notice for each kind. No line is left out of the fit."""
    lines = problem.lines
    flags = [list[Flag]() for _ in problem.observations]
    notices = []

    def flag(kind: Flag, chosen: Sequence[int], why: str) -> None:
        for line in chosen:
            flags[line].append(kind)
        if chosen:
            notices.append(
                Notice(code="suspect_line", message=f"{name_observations(problem, chosen).capitalize()}: {why}")
            )

    given = as_arrays(problem.observations)
    sums = given.printed.sum(axis=2)
    misses = np.flatnonzero((np.abs(sums - 1.0) > SUM_TOLERANCE).any(axis=1)).tolist()
    flag("does_not_sum", misses, "a liquid's fractions do not sum to 1. Check for a mistyped digit.")
    for line in np.flatnonzero(lines.is_plait_point):
        flags[line].append("plait_point")
    as_given = lines._replace(liquids=given.liquids, feeds=given.feeds)
    off_line = np.flatnonzero(lines.is_line & (feed_offsets(as_given) > FEED_TOLERANCE)).tolist()
    flag("feed_off_line", off_line, "the feed does not lie between its liquids, so mass is not conserved.")
    if problem.is_staged and len({line.salt_wt_pct for line in problem.observations}) == 1:
        groups = temperature_groups(problem.temperatures, SAME_TEMPERATURE_K / 10)
        crossing = [
            int(rows[line])
            for rows in (group[lines.is_line[group]] for group in groups)
            for line in crossing_lines(lines.liquids[rows, :2])
        ]
        why = "it contradicts others at its temperature. Tie lines cannot cross, and a pair splits in one way only."
        flag("crosses_others", sorted(crossing), why)
    for stray in strays:
        why = (
            f"it lies {stray.miss:.2g} from a fit to the other lines, which has an RMSD of {stray.rmsd_of_others:.2g}. "
            "Check it for a mistyped digit. It is still in the fit: remove it, or use a robust loss."
        )
        flag("far_from_others", [stray.line], why)
    return flags, notices


def name_observations(problem: TieLineProblem, rows: Sequence[int]) -> str:
    """Counted from 1, among all the observations."""
    nouns = {NOUNS[count] for count in problem.lines.counts[list(rows)].tolist()}
    noun = nouns.pop() if len(nouns) == 1 else "observation"
    return f"{plural(noun, len(rows))} {listed([str(row + 1) for row in rows])}"
