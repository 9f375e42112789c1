"""The tubes' types beside the model's, and the signs that the model does not fit."""

from collections.abc import Sequence

import numpy as np

from models.microemulsion.phases import EXCESS_BRINE, EXCESS_OIL, WINSOR_TYPES
from service.datasets.schemas import Reading
from service.fitting.optimum import own_landmarks
from service.fitting.results.fit import FitSummary, TubeTypes
from service.fitting.results.optimum import FittedOptimum, OptimumValue, ScanCrossing
from service.scans.predictions import KINDS
from service.scans.readings import TENSIONS, ScanReadings, tube_list
from service.wording.notices import Notice
from service.wording.terms import capitalised, in_figures, in_words, listed, with_unit
from solvers.fitting.scans.allowance import Allowance
from solvers.fitting.scans.crossing import Crossing
from solvers.fitting.scans.fit import ScanSolution
from solvers.microemulsion.flash import flash
from solvers.microemulsion.system import System

# In ln S.
SAME_SALINITY = 0.005
# In standard deviations of a tube's salinity.
FURTHEST_ERROR = 3.0
# An interval whose short side is under this share of its long one ends at a jump.
ONE_SIDED = 0.05
# Scatter beyond this share of a typical reading is more than reading a tube explains. Tensions scatter more.
LARGE_SCATTER, LARGE_SCATTER_IN_TENSION = 0.25, 0.7
USUAL_SCATTER_IN_TENSION = 0.35
_PUT_IN_DOUBT = {"lack_of_fit": "L", "type_contradicted": "the Type III range"}


def tube_types(system: System, rack: ScanReadings, salinity_factor: float = 1.0) -> list[TubeTypes]:
    split = flash(system, rack.cells._replace(salinity=rack.cells.salinity * salinity_factor)).split
    present = np.column_stack([split.phases[EXCESS_OIL], split.phases[EXCESS_BRINE]]) > 0.0
    return [
        TubeTypes(
            point=point,
            label=rack.labels[point],
            salinity=rack.cells.salinity[point],
            seen=seen.winsor_type,
            fitted=WINSOR_TYPES[split.winsor_type[point]],
            agrees=all(was is None or was == is_there for was, is_there in zip(seen, present[point], strict=True)),
        )
        for point, seen in enumerate(rack.seen)
    ]


def _is_within_error(system: System, rack: ScanReadings, salinity_error_pct: float) -> bool:
    """Whether every tube has the phases that were seen, at some salinity that its error allows."""
    reach = FURTHEST_ERROR * salinity_error_pct / 100.0
    trials = [tube_types(system, rack, np.exp(shift)) for shift in (-reach, 0.0, reach)]
    return all(any(trial.agrees for trial in of_tube) for of_tube in zip(*trials, strict=True))


def pattern_notices(solution: ScanSolution, unlikely: float) -> list[Notice]:
    message = (
        "The residuals run in stretches of one sign, which noise does less than once in 100 scans. The model does "
        "not have the shape of these data, so its curves and L are less sure than their intervals say. Check "
        "what is held, and the doses."
    )
    return [Notice(code="lack_of_fit", message=message)] if solution.pattern_chance < unlikely else []


def misfit_notices(
    solution: ScanSolution, system: System, rack: ScanReadings, salinity_error_pct: float, of_curves: list[Notice]
) -> list[Notice]:
    """`of_curves` are the signs of a wrong shape that the crossing and the residuals gave."""
    of_shape = list(of_curves)
    readings = rack.readings
    types = tube_types(system, rack)
    if wrong := [tube for tube in types if not tube.agrees]:
        first = wrong[0]
        points = [tube.point for tube in wrong]
        message = (
            f"The fit does not have the phases that were seen in {tube_list(points, rack.labels)}: at a "
            f"salinity of {first.salinity:,.6g} it is Type {first.fitted}"
            f"{f', and Type {first.seen} was seen' if first.seen else ''}. Next to a boundary, an error in the tube's "
            "salinity can do that. Elsewhere, check the tube and what is held."
        )
        is_harmless = _is_within_error(system, rack, salinity_error_pct)
        of_shape.append(Notice(code="type_contradicted", message=message, level="note" if is_harmless else "doubt"))
    notices = of_shape if is_mostly_contradicted(types) else _as_one_doubt(of_shape)
    notices += _spinning_drop_notices(solution, readings, types)
    scatter = solution.noise.sigma / solution.noise.typical
    for name in dict.fromkeys(reading.series for reading in readings):
        if scatter[KINDS[name]] > (LARGE_SCATTER_IN_TENSION if name in TENSIONS else LARGE_SCATTER):
            message = f"The {in_words(name)} scatters about the fit by {scatter[KINDS[name]]:.0%} of a typical reading."
            notices.append(Notice(code="large_scatter", message=message))
    return notices


def _as_one_doubt(signs: list[Notice]) -> list[Notice]:
    """A wrong shape has several signs and one remedy. The first is the doubt, and names what the others bear on."""
    others = [sign for sign in signs[1:] if sign.level == "doubt"]
    if not others:
        return signs
    figures = listed([_PUT_IN_DOUBT[sign.code] for sign in others])
    first = signs[0].model_copy(update={"message": f"{signs[0].message} This also puts {figures} in doubt."})
    return [first, *(sign.model_copy(update={"level": "note"}) for sign in signs[1:])]


def crossing_notices(
    crossing: ScanCrossing | None,
    optimum: FittedOptimum | None,
    allowance: Allowance | None,
    constant: Crossing | None,
    unit: str,
) -> list[Notice]:
    """`constant` is Huh's, as the tubes themselves give it."""
    if crossing is None or crossing.agrees_with_fit:
        return []
    fit = f"The fit gives {_in_words(optimum, unit)}, and its intervals were widened" if optimum else "The fit has none"
    message = (
        f"The tubes' own curves cross at {_in_words(crossing, unit, with_intervals=True)}. {fit}. "
        "The model does not have the shape of these curves, or a held value is wrong. Go by the crossing."
    )
    if constant is not None:
        value, lower, upper = np.exp(np.append(constant.position, constant.ends))
        message += f" Tensions and ratios alone put Huh's constant at {value:.3g} mN/m ({lower:.3g} to {upper:.3g})."
    is_of_salinity = allowance is None or allowance.disagrees[0]
    field = "optimum_salinity" if is_of_salinity else "optimum_solubilization_ratio"
    return [Notice(code="crossing_disagrees", message=message, field=field)]


def bad_tube_notices(
    points: list[int], rack: ScanReadings, optimum: FittedOptimum | None, with_them: FittedOptimum | None, unit: str
) -> list[Notice]:
    if not points:
        return []
    lies, it, was = ("lies", "it", "was") if len(points) == 1 else ("lie", "them", "were")
    salinities = listed([with_unit("salinity", rack.cells.salinity[point], 5, unit) for point in points])
    tubes = capitalised(tube_list(points, rack.labels))
    message = f"{tubes}, at {salinities}, {lies} far off the others' curves, and {was} left out."
    if optimum and with_them:
        message += f" With {it} the fit would give {_in_words(with_them, unit)}, not {_in_words(optimum, unit)}."
    message += " Look for a gel, an emulsion or a misread level. A fit option can keep every tube."
    return [Notice(code="outliers", message=message, field="keep_bad_tubes")]


def doubted_tube_notices(points: list[int], rack: ScanReadings) -> list[Notice]:
    if not points:
        return []
    tubes = tube_list(points, rack.labels)
    message = f"Look again at {tubes}, for a gel or a misread level. The fit kept what was read there."
    return [Notice(code="doubted_tubes", message=message)]


def knot_notices(result: FitSummary) -> list[Notice]:
    """Flashes and decks take Hand's knot for the optimum, so say where it is not."""
    formulation, optimum = result.formulation, result.optimum
    if formulation is None or formulation.model.type != "hand" or optimum is None:
        return []
    knot = own_landmarks(formulation).optimum_salinity
    unit = formulation.salinity_unit
    if not knot or abs(np.log(knot / optimum.salinity.value)) < SAME_SALINITY:
        return []
    message = (
        f"The two ratios are equal at {_in_words(optimum, unit)}. Hand's own optimum salinity, "
        f"{with_unit('optimum_salinity', knot, 4, unit)}, is only where the binodal's height changes slope."
    )
    lower, upper = optimum.salinity.interval or (np.inf, 0.0)
    return [Notice(code="knot_off_optimum", message=message, level="note" if lower < knot < upper else "doubt")]


def _in_words(optimum: FittedOptimum | ScanCrossing, unit: str, with_intervals: bool = False) -> str:
    def span(figure: OptimumValue) -> str:
        ends = [in_figures(end, 3) for end in figure.interval or []]
        return f" ({' to '.join(ends)})" if with_intervals and ends else ""

    salinity, ratio = optimum.salinity, optimum.solubilization_ratio
    rounded = with_unit("optimum_salinity", salinity.value, 3, unit)
    return f"S* {rounded}{span(salinity)} and σ* {ratio.value:.3g}{span(ratio)}"


def is_mostly_contradicted(types: list[TubeTypes]) -> bool:
    """Then the model does not describe the scan, and no interval means anything."""
    wrong = sum(not tube.agrees for tube in types)
    return wrong > max(2, sum(tube.seen is not None or not tube.agrees for tube in types) / 3)


def _spinning_drop_notices(solution: ScanSolution, readings: Sequence[Reading], types: list[TubeTypes]) -> list[Notice]:
    """Some labs list the higher of the two tensions. The fit then puts the edge of Type II on a tube, to suit."""
    tubes = [types[reading.point] for reading in readings if reading.series == "ift_mn_per_m"]
    if all(tube.seen in ("I", "II") for tube in tubes):
        return []
    message = (
        "Each tension is taken as a spinning drop gives it: against the excess oil in Types I and III, and against the "
        "brine in Type II. If yours is the higher of the two, the result is wrong: give the tubes past the lowest "
        "tension as tensions against brine, and the others as tensions against oil."
    )
    # Ratios in the same scan would show up the wrong tension, as a misfit.
    scatter = (solution.noise.sigma / solution.noise.typical)[KINDS["ift_mn_per_m"]]
    is_borne_out = scatter < USUAL_SCATTER_IN_TENSION and any(each.series not in TENSIONS for each in readings)
    notices = [Notice(code="tension_convention", message=message, level="note" if is_borne_out else "doubt")]
    reach = np.abs(solution.uncertainty.ends - solution.optimum.position)
    if (reach.min(axis=0) < ONE_SIDED * np.where(np.isfinite(reach).all(axis=0), reach.max(axis=0), 0.0)).any():
        message = (
            "The fit stopped where a tube changes type and its tension jumps, so the intervals cannot be trusted. "
            "Give each tube's Winsor type, or say which interface each tension is of."
        )
        notices.append(Notice(code="lack_of_fit", message=message))
    return notices
