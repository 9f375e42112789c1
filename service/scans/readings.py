"""What a scan's tubes show: at most one number for each excess phase, the tensions, and which phases are there."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from service.datasets.schemas import Reading, Tube, tube_labels
from service.datasets.settling import settling_notices
from service.errors import InvalidInput
from service.formulations.brine import own_hardness
from service.formulations.schema import Formulation
from service.formulations.system import build_recipe
from service.wording.notices import Notice
from service.wording.terms import listed, plural
from solvers.microemulsion.system import Cells

# A volume that is found by difference is absent below this, which is about what a pipette can show.
LEAST_VOLUME = 0.005
VOLUME_SUM_TOLERANCE = 0.05
# A ratio this close to the feed's own means that none of that liquid was left over.
ALL_TAKEN_UP = 0.97
# Labs differ on whether the water ratio has 1 taken off, and on the surfactant's density.
LEAST_RATIO_COMPARED, RATIOS_AGREE_WITHIN = 2.0, 0.15
TENSIONS = ("ift_mn_per_m", "oil_ift_mn_per_m", "water_ift_mn_per_m")


class Phases(NamedTuple):
    """Whether a tube has each excess phase. None is not known."""

    excess_oil: bool | None = None
    excess_brine: bool | None = None

    @property
    def winsor_type(self) -> str | None:
        return next((name for name, phases in PHASES_OF_TYPE.items() if phases == self), None)

    def or_else(self, other: "Phases") -> "Phases":
        return Phases(*(theirs if own is None else own for own, theirs in zip(self, other, strict=True)))


PHASES_OF_TYPE = {
    "I": Phases(True, False),
    "II": Phases(False, True),
    "III": Phases(True, True),
    "IV": Phases(False, False),
}


class Dispensed(NamedTuple):
    oil_ml: float
    aqueous_ml: float

    @property
    def oil_fraction(self) -> float:
        return self.oil_ml / (self.oil_ml + self.aqueous_ml)


class ScanReadings(NamedTuple):
    """`cells` and `seen` have an entry for each tube. `readings` are in order of salinity."""

    cells: Cells
    seen: list[Phases]
    readings: list[Reading]
    notices: list[Notice]
    labels: list[str]


def fill_tubes(formulation: Formulation, salinities: Floats, oil: Floats | None = None) -> Cells:
    recipe = build_recipe(formulation)
    oil = np.full(salinities.size, recipe.oil_fraction) if oil is None else oil
    surfactant, cosolvents = recipe.volumes(recipe.wt_pct, oil)
    return Cells(
        oil, surfactant, cosolvents, salinities.astype(float), hardness=own_hardness(formulation), wt_pct=recipe.wt_pct
    )


def read_tubes(formulation: Formulation, tubes: list[Tube]) -> ScanReadings:
    poured = [dispensed(tube, formulation.oil_fraction) for tube in tubes]
    oil = np.array([formulation.oil_fraction if each is None else each.oil_fraction for each in poured])
    cells = fill_tubes(formulation, np.array([tube.salinity for tube in tubes]), oil)
    brine = 1.0 - cells.oil - cells.surfactant - cells.cosolvents.sum(axis=0)
    labels = tube_labels(tubes)
    seen = []
    readings = []
    doubts = _Doubts(labels)
    for point, (tube, volumes) in enumerate(zip(tubes, poured, strict=True)):
        if volumes is not None and brine[point] <= 0.0:
            message = f"The oil in tube {labels[point]} leaves no room for brine."
            raise InvalidInput(message, f"observations.{point}.oil_level_ml")
        surfactant = max(cells.surfactant[point], 1e-100)
        sources = [
            _from_levels(tube, volumes, surfactant),
            _from_volumes(tube),
            _from_ratios(tube, cells.oil[point] / surfactant, brine[point] / surfactant),
        ]
        phases = PHASES_OF_TYPE[tube.winsor_type] if tube.winsor_type else Phases()
        for source in sources:
            phases = phases.or_else(source.phases)
        values = _independent(sources, phases, tube) | {name: getattr(tube, name) for name in TENSIONS}
        seen.append(phases)
        readings += [
            Reading(point, name, tube.salinity, value, tube.weight)
            for name, value in values.items()
            if value is not None
        ]
        doubts.look_at(point, tube, sources, phases)
    notices = doubts.notices() + doubts.disagreement() + settling_notices(tubes)
    return ScanReadings(cells, seen, sorted(readings, key=lambda reading: reading.x), notices, labels)


def has_levels(tube: Tube) -> bool:
    return tube.top_level_ml is not None or tube.bottom_level_ml is not None


def needs_aqueous_volume(tube: Tube) -> bool:
    shows_it = tube.scale_rises and tube.aqueous_level_ml is not None and tube.aqueous_level_ml > 0.0
    return has_levels(tube) and tube.aqueous_volume_ml is None and not shows_it


def dispensed(tube: Tube, oil_fraction: float) -> Dispensed | None:
    """Of a tube that was read as a pipette."""
    if tube.oil_level_ml is None or tube.aqueous_level_ml is None or not has_levels(tube):
        return None
    oil_ml = tube.height(tube.oil_level_ml)
    if not needs_aqueous_volume(tube):
        return Dispensed(oil_ml, tube.aqueous_volume_ml or tube.aqueous_level_ml)
    if not 0.0 < oil_fraction < 1.0:
        message = "A falling scale needs aqueous_volume_ml, or an oil fraction to find it from."
        raise InvalidInput(message, "formulation.oil_fraction")
    return Dispensed(oil_ml, oil_ml * (1.0 - oil_fraction) / oil_fraction)


def tube_list(points: list[int], labels: list[str]) -> str:
    return f"{plural('tube', len(points))} {listed([labels[point] for point in points])}"


class _Source(NamedTuple):
    """One way of reading a tube: the phases that it shows, and a series and value for each liquid."""

    phases: Phases = Phases()
    oil: tuple[str, float] | None = None
    water: tuple[str, float] | None = None


def _from_levels(tube: Tube, volumes: Dispensed | None, surfactant: float) -> _Source:
    """The rise of the top interface, and the fall of the bottom one, per volume of surfactant.

    The fall includes the surfactant that left the brine, so one is taken off it. A blank interface is an absent phase.
    """
    if volumes is None:
        return _Source()
    surfactant_ml = surfactant * sum(volumes)
    oil = None
    water = None
    if tube.top_level_ml is not None and (rise := tube.height(tube.top_level_ml)) < volumes.oil_ml * (1.0 - 1e-9):
        oil = ("pipette_oil_ratio", rise / surfactant_ml)
    if tube.bottom_level_ml is not None and (fall := -tube.height(tube.bottom_level_ml)) < volumes.aqueous_ml * (
        1.0 - 1e-9
    ):
        water = ("pipette_water_ratio", fall / surfactant_ml - 1.0)
    return _Source(Phases(oil is not None, water is not None), oil, water)


def _from_volumes(tube: Tube) -> _Source:
    """The three sum to 1, so the microemulsion's says nothing that the excess phases' do not."""

    def excess(own: float | None, other: float | None, other_is_there: bool | None) -> float | None:
        other = 0.0 if other is None and other_is_there is False else other
        if own is not None or other is None or tube.microemulsion is None:
            return own
        rest = 1.0 - tube.microemulsion - other
        return rest if rest > LEAST_VOLUME else 0.0

    stated = PHASES_OF_TYPE[tube.winsor_type] if tube.winsor_type else Phases()
    oil = excess(tube.excess_oil, tube.excess_brine, stated.excess_brine)
    brine = excess(tube.excess_brine, tube.excess_oil, stated.excess_oil)
    return _Source(
        Phases(None if oil is None else oil > 0.0, None if brine is None else brine > 0.0),
        ("excess_oil", oil) if oil else None,
        ("excess_brine", brine) if brine else None,
    )


def _from_ratios(tube: Tube, all_the_oil: float, all_the_brine: float) -> _Source:
    """A blank ratio may simply not have been worked out, so it says nothing of its phase."""
    oil, water = tube.oil_ratio, tube.water_ratio
    return _Source(
        Phases(
            None if oil is None or oil < ALL_TAKEN_UP * all_the_oil else False,
            None if water is None or water < ALL_TAKEN_UP * all_the_brine else False,
        ),
        None if oil is None else ("oil_ratio", oil),
        None if water is None else ("water_ratio", water),
    )


def _independent(sources: list[_Source], phases: Phases, tube: Tube) -> dict[str, float | None]:
    """Levels, volumes and ratios are worked out from each other, so the first that there is stands for them all."""
    oil = [source.oil for source in sources if source.oil and phases.excess_oil is not False]
    water = [source.water for source in sources if source.water and phases.excess_brine is not False]
    values: dict[str, float | None] = dict(oil[:1] + water[:1])
    if not values and phases.winsor_type != "IV":
        values["microemulsion"] = tube.microemulsion
    return values


class _Doubts:
    """Tubes that say two things."""

    def __init__(self, labels: list[str]) -> None:
        self._labels = labels
        self._over_own: list[float] = []
        self._repeated: list[int] = []
        self._against_type: list[int] = []
        self._not_whole: list[int] = []

    def look_at(self, point: int, tube: Tube, sources: list[_Source], phases: Phases) -> None:
        if max(sum(each.oil is not None for each in sources), sum(each.water is not None for each in sources)) > 1:
            self._repeated.append(point)
        levels, _, own = sources
        for of_levels, stated in ((levels.oil, own.oil), (levels.water, own.water)):
            if of_levels and stated and min(of_levels[1], stated[1]) > LEAST_RATIO_COMPARED:
                self._over_own.append(of_levels[1] / stated[1])
        pairs = (pair for source in sources for pair in zip(source.phases, phases, strict=True))
        if any(shown and not stated for shown, stated in pairs):
            self._against_type.append(point)
        volumes = [each for each in (tube.excess_oil, tube.microemulsion, tube.excess_brine) if each is not None]
        if len(volumes) == 3 and abs(sum(volumes) - 1.0) > VOLUME_SUM_TOLERANCE:
            self._not_whole.append(point)

    def notices(self) -> list[Notice]:
        kinds = (
            (self._repeated, "dependent_readings", "Only one of levels, volumes and ratios is fitted, in that order"),
            (self._against_type, "reading_contradicts_type", "A reading of a phase that the tube lacks is left out"),
            (self._not_whole, "volumes_do_not_sum", "The phase volumes do not sum to 1"),
        )
        return [
            Notice(code=code, message=f"{text}: {tube_list(points, self._labels)}.")
            for points, code, text in kinds
            if points
        ]

    def disagreement(self) -> list[Notice]:
        factor = float(np.median(self._over_own)) if self._over_own else 1.0
        message = (
            f"The pipettes' levels give ratios {factor:.2g} times those that are written beside them, and it is the "
            "levels that are fitted. Check the doses, the oil fraction and the aqueous volume, or give only the ratios."
        )
        return [Notice(code="sheet_disagrees", message=message)] if abs(factor - 1.0) > RATIOS_AGREE_WITHIN else []
