"""Predictions from structures against NIST's ThermoML archive: `python -m benchmarks names=PATH`.

PATH is a folder of ThermoML files. The bands' factors are set on every second paper, and judged on the others.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.archive import ArchivedSystem, systems_of
from benchmarks.fits import seeded_store
from benchmarks.report import Row
from models.arrays import Floats
from service.context import Context
from service.errors import InvalidInput
from service.fitting.tie_lines.as_nrtl import export_parameters
from service.fitting.tie_lines.calibration import find_calibration
from service.fitting.tie_lines.problem import problem_of
from service.lle import band
from service.lle.activity_models.unifac import UnifacModel
from service.lle.components import Component, Components
from service.lle.lookup.molecules import from_inchi
from service.lle.parameters import LleParametersRequest
from service.lle.system import ROOM_K, System, SystemRequest
from service.lle.tie_line_data import as_arrays, in_moles
from solvers.fitting.tie_lines.lines import SAME_LIQUID, partners
from solvers.lle.flash import flash
from solvers.lle.spread import as_tie_lines, mean_squares
from tests.support.synthetic import completed

FEWEST_LINES, COVERED, EXPORTED_ONE_IN = 5, 0.9, 24
SHARE_PREDICTED, PREDICTED_RMSD, CALIBRATED_RMSD, COVERAGE = 0.9, 0.058, 0.022, (0.85, 0.95)


class Ternary(NamedTuple):
    """`lines` are in mole fractions, [line, liquid, component], from the leanest in solute to the richest."""

    paper: str
    components: list[Component]
    temperature_k: float
    lines: Floats


class Judged(NamedTuple):
    """For each line that the model was not given."""

    rmsds: Floats
    spreads: Floats
    limits: Floats

    @property
    def rmsd(self) -> float:
        return float(np.sqrt(np.mean(self.rmsds**2)))


class Outcome(NamedTuple):
    paper: str
    predicted: Judged | None = None
    calibrated: Judged | None = None
    has_right_diagram: bool = False
    conversion_rmsd: float | None = None


def ternary_of(system: ArchivedSystem) -> Ternary | None:
    """At the temperature nearest 25 °C that has enough lines. None if it has an ion or a third liquid."""
    compounds, observations = system.data.compounds or [], system.data.observations
    molecules = [from_inchi(each.inchi) if each.inchi else None for each in compounds]
    if len(compounds) != 3 or any(each is None or each.is_ionic or each.is_mixture for each in molecules):
        return None
    if any(len(each.whole_liquids) == 3 for each in observations):
        return None
    by_temperature = defaultdict(list)
    for line in observations:
        is_split = len(line.whole_liquids) == 2 and np.abs(np.subtract(*line.whole_liquids)).max() >= SAME_LIQUID
        if is_split and band.TESTED_FROM_K <= (line.temperature_k or 0.0) <= band.TESTED_TO_K:
            by_temperature[line.temperature_k].append(line)
    if not (enough := [kelvin for kelvin, lines in by_temperature.items() if len(lines) >= FEWEST_LINES]):
        return None
    kelvin = min(enough, key=lambda each: abs(each - ROOM_K))
    liquids = in_moles(as_arrays(by_temperature[kelvin]), Components(system.components), system.data.basis).liquids
    (solute,) = {0, 1, 2} - set(partners(liquids))
    components = [Component(name=each.name, inchi=each.inchi) for each in compounds]
    return Ternary(system.path.stem, components, kelvin, liquids[liquids[:, :, solute].sum(axis=1).argsort()])


def distinct_ternaries(archive: Path) -> list[Ternary]:
    """Of a mixture that several papers measured, the first."""
    found: dict[frozenset[str | None], Ternary] = {}
    for ternary in filter(None, map(ternary_of, systems_of(archive))):
        found.setdefault(frozenset(each.inchi for each in ternary.components), ternary)
    return list(found.values())


def judged(system: System, model: UnifacModel, lines: Floats) -> Judged:
    """Each line's midpoint is flashed. A flash that fails counts as one liquid."""
    feeds = lines.mean(axis=1)
    found = flash(model.build(system.at), feeds)
    liquids = np.where(found.liquids[:, None, None] > 0, as_tie_lines(found), feeds[:, None])
    own = band.band_of(model, system.at, feeds, found)
    return Judged(np.sqrt(mean_squares(liquids, lines)), own.spreads, own.limits)


def outcome_of(context: Context, ternary: Ternary, is_exported: bool) -> Outcome:
    model, middle = UnifacModel(type="unifac"), len(ternary.lines) // 2
    request = {"components": ternary.components, "model": model, "temperature_k": ternary.temperature_k}
    try:
        system = SystemRequest(**request).system(context)
    except InvalidInput:
        return Outcome(ternary.paper)
    fit = completed(context, type="tie_lines", observations=[{"liquids": ternary.lines[middle].tolist()}], **request)
    calibration = find_calibration(problem_of(fit), lambda _: None)
    export = LleParametersRequest(**request | {"model": calibration.model})
    return Outcome(
        ternary.paper,
        judged(system, model, ternary.lines),
        judged(system, calibration.model, np.delete(ternary.lines, middle, axis=0)),
        not calibration.best.verdict.faults,
        export_parameters(export, context).conversion_rmsd if is_exported else None,
    )


def rmsd_row(measure: str, results: Sequence[Judged], target: float) -> Row:
    median, high = np.percentile([each.rmsd for each in results], [50, 90])
    return Row(f"{measure}: median and 90th percentile", f"{median:.4f} and {high:.3f}", f"{target}", median <= target)


def band_rows(measure: str, results: Sequence[tuple[Outcome, Judged]], setting: set[str]) -> Iterator[Row]:
    """What the papers in `setting` ask for, and how the band in use does on the others."""
    rmsds, spreads, limits = np.hstack([each for _, each in results])
    is_set = np.concatenate([[outcome.paper in setting] * len(each.rmsds) for outcome, each in results])
    is_blind, is_covered = (limits == band.BLIND_LIMIT) | (spreads <= band.NO_SPREAD), rmsds <= limits
    factor = np.quantile(rmsds[is_set & ~is_blind] / np.sqrt(spreads[is_set & ~is_blind]), COVERED)
    blind = f", and a limit of {np.quantile(rmsds[is_set & is_blind], COVERED):.2f} where it is blind"
    yield Row(f"{measure}: one half sets", f"a factor of {factor:.2f}{blind if (is_set & is_blind).any() else ''}")
    share, others = is_covered[~is_set].mean(), limits[~is_set]
    figure = f"{share:.1%} of {others.size:,} lines, by a median limit of {np.median(others):.3f}"
    yield Row(f"{measure}: covered in the other half", figure, "85 to 95 %", bool(COVERAGE[0] <= share <= COVERAGE[1]))
    quarters = np.array_split(is_covered[~is_set][others.argsort()], 4)
    yield Row(f"{measure}: the same by quarters, narrowest first", ", ".join(f"{each.mean():.0%}" for each in quarters))


def rows(outcomes: Sequence[Outcome]) -> Iterator[Row]:
    made = [each for each in outcomes if each.predicted]
    share = len(made) / len(outcomes)
    yield Row("Predicted", f"{len(made)} of {len(outcomes)}, or {share:.1%}", "90 %", share >= SHARE_PREDICTED)
    yield rmsd_row("RMSD from structures alone", [each.predicted for each in made], PREDICTED_RMSD)
    yield rmsd_row("RMSD with the middle line given", [each.calibrated for each in made], CALIBRATED_RMSD)
    yield Row("Calibrations with a right diagram", f"{sum(each.has_right_diagram for each in made)} of {len(made)}")
    setting = set(sorted({each.paper for each in outcomes})[::2])
    yield from band_rows("Band of a prediction", [(each, each.predicted) for each in made], setting)
    yield from band_rows("Band of a calibration", [(each, each.calibrated) for each in made], setting)
    misses = [each.conversion_rmsd for each in made if each.conversion_rmsd is not None]
    yield Row(
        f"RMSD of {len(misses)} exports as NRTL: median and worst", f"{np.median(misses):.4f} and {max(misses):.4f}"
    )


def run(path: str) -> Iterator[Row]:
    with seeded_store() as context:
        ternaries = distinct_ternaries(Path(path))
        yield from rows([outcome_of(context, each, k % EXPORTED_ONE_IN == 0) for k, each in enumerate(ternaries)])
