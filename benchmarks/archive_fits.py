"""The default fit on systems from NIST's ThermoML archive: `python -m benchmarks archive_fits=PATH`.

PATH is a folder of ThermoML files. Each system is fitted as it is imported, with no option set. The findings are in
docs/evidence.md.
"""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.archive import ArchivedSystem, systems_of
from benchmarks.fits import seeded_store
from benchmarks.report import Row
from service.context import Context
from service.datasets.schemas import MeasuredTieLine
from service.errors import InvalidInput
from service.fitting.results.fit import FitResult
from tests.support.synthetic import fit

DRAWN, FEWEST_OBSERVATIONS, SHARE_RIGHT = 300, 4, 0.95
TRIANGLE_RMSD, SHARE_OF_TRIANGLES = 0.04, 0.8


class Outcome(NamedTuple):
    """`failure` is empty, `refused` or `crashed`. The RMSD is on the data's basis, and the seconds are the CPU's."""

    system: ArchivedSystem
    seconds: float
    result: FitResult | None
    failure: str = ""

    @property
    def is_right(self) -> bool:
        return bool(self.result and self.result.tie_lines and self.result.tie_lines.diagram_check.is_right)

    @property
    def rmsd(self) -> float:
        summary = self.result.tie_lines if self.result else None
        return np.inf if summary is None or summary.rmsd_on_basis is None else summary.rmsd_on_basis


def fitted(
    context: Context, system: ArchivedSystem, observations: Sequence[MeasuredTieLine], **more: object
) -> Outcome:
    request = {"components": system.components, "basis": system.data.basis, "observations": observations}
    started, result, failure = time.process_time(), None, ""
    try:
        result = fit(context, type="tie_lines", **request, **more)
    except InvalidInput:
        failure = "refused"
    except Exception:
        failure = "crashed"
    return Outcome(system, time.process_time() - started, result, failure)


def drawn(systems: Sequence[ArchivedSystem]) -> list[ArchivedSystem]:
    enough = [each for each in systems if len(each.data.observations) >= FEWEST_OBSERVATIONS]
    return [enough[k] for k in np.random.default_rng(0).permutation(len(enough))[:DRAWN]]


def kind_of(system: ArchivedSystem) -> str:
    size = {2: "Binaries", 3: "Ternaries"}.get(len(system.data.components), "Larger systems")
    return (
        f"{size} with {'tie lines' if any(each.liquids for each in system.data.observations) else 'cloud points alone'}"
    )


def at_best_temperature(system: ArchivedSystem) -> list[MeasuredTieLine]:
    """All that was measured at one temperature: of those with a triangle, the one with most. Empty if none has."""
    observations = system.data.observations
    counts = Counter(each.temperature_k for each in observations)
    with_triangle = [each.temperature_k for each in observations if len(each.whole_liquids) == 3]
    best = max(with_triangle, key=counts.__getitem__, default=None)
    return [each for each in observations if best and each.temperature_k == best]


def has_three_liquids(outcome: Outcome) -> bool:
    """By the global flash of each triangle's centre."""
    if outcome.result is None or (summary := outcome.result.tie_lines) is None:
        return False
    return "triangle_missing" not in {fault.code for fault in summary.diagram_check.faults}


def triangle_rows(outcomes: Sequence[Outcome]) -> Iterator[Row]:
    for each in outcomes:
        figure = f"RMSD {each.rmsd:.4f}, {'three' if has_three_liquids(each) else 'not three'} liquids"
        yield Row(" + ".join(each.system.data.components), f"{figure}, diagram {'right' if each.is_right else 'wrong'}")
    good = sum(has_three_liquids(each) and each.rmsd < TRIANGLE_RMSD for each in outcomes)
    measure = f"Three liquids at the centre, and an RMSD under {TRIANGLE_RMSD}"
    yield Row(measure, f"{good} of {len(outcomes)}", "at least 8 in 10", good >= SHARE_OF_TRIANGLES * len(outcomes))


def figures_of(outcomes: Sequence[Outcome]) -> str:
    rmsds = np.percentile([each.rmsd for each in outcomes], [50, 90], method="higher")
    seconds = np.percentile([each.seconds for each in outcomes], [50, 90, 100])
    return (
        f"{sum(each.is_right for each in outcomes)} of {len(outcomes)} right; RMSD {rmsds[0]:.4f} and {rmsds[1]:.4f}; "
        f"{seconds[0]:.1f} s and {seconds[1]:.1f} s, and {seconds[2]:.0f} s at most"
    )


def drawn_rows(outcomes: Sequence[Outcome]) -> Iterator[Row]:
    is_met = bool(np.mean([each.is_right for each in outcomes]) >= SHARE_RIGHT)
    yield Row("Drawn at random: median and 90th percentile", figures_of(outcomes), f"{SHARE_RIGHT:.0%} right", is_met)
    for kind in sorted({kind_of(each.system) for each in outcomes}):
        yield Row(kind, figures_of([each for each in outcomes if kind_of(each.system) == kind]))
    failures = Counter(each.failure for each in outcomes)
    yield Row("Refused", str(failures["refused"]))
    yield Row("Crashed", str(failures["crashed"]), "0", not failures["crashed"])


def run(path: str) -> Iterator[Row]:
    systems = list(systems_of(Path(path)))
    with seeded_store() as context:
        yield from triangle_rows([fitted(context, each, own) for each in systems if (own := at_best_temperature(each))])
        yield from drawn_rows([fitted(context, each, each.data.observations) for each in drawn(systems)])
