"""Write UTCHEM's phase-behaviour records, its viscosities and densities, and what it injects.

- CSEL7 and CSEU7 have any temperature slope built in, since UTCHEM reads one only when IENG = 1. The records hold no
  optimum, so it lies midway.
- HBNS70 to HBNC82 are the heights, and each co-solvent's `binodal_height_slopes`.
- EPSME is the critical micelle concentration as a volume fraction: the formulation's, the request's, or 0.01 wt%.
- OPSK7O to OPSK8S are the partition coefficients. A true zero there, or in ALPHAV, is written as 1e-8.
- CHUH makes the higher tension at the optimum the formulation's. It cannot match both, since Hand's middle phase holds
  unequal oil and brine there. Healy-Reed's G12 and G22 match both.
- DEN1 to DEN8 are of fresh water, the dead oil, the surfactant and the alcohols. An unknown oil gets 0.85 g/mL.
- AD31, AD32 and B3D are the request's `adsorption`. QV, XKC, XKS and EQW are written if there is a calcium slope.
- C(M,1,1) to C(M,8,1) are the slug, and a second such record is the drive.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from models.brine.density import brine_density
from models.flow.adsorption import Langmuir
from models.microemulsion.hand import Hand, heights_of
from models.microemulsion.partitioning import AllAtInterface
from models.microemulsion.phases import BRINE, OIL, SURFACTANT
from models.microemulsion.state import ATMOSPHERE_MPA
from models.microemulsion.tension import HEALY_REED, Tension
from service.microemulsion.inputs.sample import Sample
from service.simulators.comments import comment
from service.simulators.options import conditions_of
from service.simulators.schemas import Injections
from service.simulators.utchem import layout
from service.simulators.utchem.layout import FAHRENHEIT_PER_K, PSI_PER_FT_PER_G_PER_ML, Names
from service.simulators.utchem.waters import water_in_words

Value = TypeVar("Value")

# Stands for a zero that UTCHEM would refuse, or read as something else.
TINY = 1e-8
BENCH_TEMPERATURE_C = 25.0
# IDEN, as in decks that count gravity.
WITH_GRAVITY = 2
STANDS_ALONE = "Stands alone: move it to its place."


@dataclass(frozen=True)
class UtchemWriter:
    """`oil_density` is in g/mL."""

    sample: Sample
    title: str
    tension: Tension
    critical_micelle_wt_pct: float
    injections: Injections
    isotherm: Langmuir | None
    oil_density: float
    is_metric: bool

    def write(self, hand: Hand) -> str:
        """`hand` has its limits in meq/mL, and B = -1."""
        records = [*self._phases(hand), *self._alcohols(), *self._tension(), *self._viscosities()]
        return "".join(
            [*records, self._densities(), *self._adsorption(), *self._exchange(), self._slug(), *self._drive()]
        )

    def _phases(self, hand: Hand) -> Iterator[str]:
        system = self.sample.system
        critical_micelle = self.critical_micelle_wt_pct / 100.0 / system.recipe.blend.density.item()
        plait_points = [hand.left_plait_point, hand.right_plait_point]
        yield _record(layout.PLAIT_POINTS, [*plait_points, critical_micelle, 0], f"3.4.1 {self.title}")
        yield _record(layout.HEIGHT_FLAG, [0], "3.4.2 binodal heights follow")
        first, second = (
            [value for pair in zip(slopes, heights_of(hand), strict=True) for value in pair]
            for slopes in _for_both_alcohols(hand.height_slopes.tolist(), absent=[0.0] * 3)
        )
        yield _record(layout.HEIGHTS_7, first, "3.4.3 slope and height at 0, 1 and 2 times the optimum")
        has_second = len(system.recipe.cosolvents) == 2
        yield _record(layout.HEIGHTS_8, second if has_second else [], "3.4.5 the same for alcohol 2")
        where = f"They hold at {conditions}." if (conditions := conditions_of(self.sample)) else ""
        limits = [hand.lower_salinity, hand.upper_salinity] * 2
        yield _record(layout.LIMITS, limits, f"3.4.6 Type III, {self._limits_in_words()}", where)
        slopes = system.effective_salinity
        betas = [] if slopes is None else [slopes.calcium_slope, *slopes.cosolvent_slopes.tolist()]
        yield _record(layout.SALINITY_SLOPES, betas, "3.4.7 effective salinity slopes")

    def _alcohols(self) -> Iterator[str]:
        yield _record(layout.PARTITIONING, [0, *self._partition_coefficients()], "3.4.8 fixed alcohol partitioning")
        yield _record(layout.ITERATION, [20, 1e-4], "3.4.9 two-alcohol iteration")
        yield _record(layout.PROUVOST_7, [], "3.4.10 read but unused with IALC=0")
        yield _record(layout.PROUVOST_8, [], "3.4.11 read but unused with IALC=0")

    def _partition_coefficients(self) -> list[float]:
        """Zeros mean that the alcohol is lumped with the surfactant, so they are written only where it is."""
        system, cell = self.sample.system, self.sample.cell
        if isinstance(system.partitioning, AllAtInterface):
            return []
        # A trace of each liquid gives a coefficient even where the recipe has none of it.
        oil, cosolvents = np.maximum(cell.oil, TINY), np.maximum(cell.cosolvents, TINY)
        room = 1.0 - 4.0 * TINY
        probe = cell._replace(oil=room * oil, surfactant=room * cell.surfactant, cosolvents=room * cosolvents)
        partition = system.partition_in(system.with_film(probe))
        per_volume = (partition.held / partition.neat)[:, :, 0].tolist()
        return [max(each[liquid] / each[BRINE], TINY) for each in per_volume for liquid in (OIL, SURFACTANT)]

    def _tension(self) -> Iterator[str]:
        tension = self.tension
        yield _record(layout.TENSION_FLAG, [int(tension.kind != HEALY_REED)], "3.4.22 tension: 0 Healy-Reed, 1 Huh")
        if tension.kind == HEALY_REED:
            constants = [*tension.healy_reed_water, *tension.healy_reed_oil]
            yield _record(layout.HEALY_REED, constants, "3.4.23 Healy-Reed, water then oil")
        else:
            yield _record(layout.HUH, [tension.huh_constant, tension.huh_decay], "3.4.24 Huh")
        logarithm = math.log10(tension.oil_water)
        yield _record(layout.OIL_WATER_TENSION, [logarithm], "3.4.25 log10 of the oil-water tension")

    def _viscosities(self) -> Iterator[str]:
        if (viscosity := self.sample.system.viscosity) is None:
            return
        temperature = self._temperature_and_pressure()[0]
        if temperature is not None and not self.is_metric:
            temperature = 32.0 + FAHRENHEIT_PER_K * temperature
        # Zero says that there is no temperature.
        tstand = 0.0 if temperature is None else temperature or TINY
        note = f"Brine and oil in cP, and degrees {'C' if self.is_metric else 'F'} for IUNIT={self.is_metric:d}"
        yield _record(layout.VISCOSITIES, [viscosity.water, viscosity.oil, tstand], note, STANDS_ALONE)
        alphas = [max(alpha, TINY) for alpha in viscosity.alphas]
        yield _record(layout.VISCOSITY_CONSTANTS, alphas, "3.4.80 microemulsion viscosity", STANDS_ALONE)

    def _densities(self) -> str:
        """Component 1 is water without its salt, which is components 5 and 6."""
        recipe = self.sample.system.recipe
        temperature, pressure = self._temperature_and_pressure()
        water = brine_density(0.0, BENCH_TEMPERATURE_C if temperature is None else temperature, pressure)
        alcohols = _for_both_alcohols([cosolvent.density for cosolvent in recipe.cosolvents], absent=0.0)
        densities = [water, self.oil_density, self.oil_density, recipe.blend.density.item(), *alcohols]
        factor, unit = (1.0, "g per mL") if self.is_metric else (PSI_PER_FT_PER_G_PER_ML, "psi per ft")
        note = f"Fresh water, oil, oil again, surfactant and alcohols, in {unit}"
        return _record(layout.DENSITIES, [*(factor * each for each in densities), WITH_GRAVITY], note, STANDS_ALONE)

    def _adsorption(self) -> Iterator[str]:
        if self.isotherm is not None:
            yield _record(layout.ADSORPTION, self.isotherm, "Adsorption of surfactant, then of polymer", STANDS_ALONE)

    def _exchange(self) -> Iterator[str]:
        if (hardness := self.sample.cell.hardness) is not None:
            blend = self.sample.system.recipe.blend
            equivalent_weight = 1000.0 * blend.density.item() / blend.millimoles_per_ml.item()
            values = [float(hardness.clay), *hardness.constants, equivalent_weight]
            yield _record(layout.EXCHANGE, values, "3.4.131 cation exchange", STANDS_ALONE)

    def _slug(self) -> str:
        system, cell = self.sample.system, self.sample.cell
        water = system.recipe.own_brine
        aqueous = 1.0 - system.recipe.oil_fraction
        alcohols = (cell.cosolvents[:, 0] / aqueous).tolist()
        slug = self.injections.slug
        ions = [slug.anions_meq_per_ml, slug.calcium_meq_per_ml]
        amounts = [water / aqueous, 0.0, cell.surfactant.item() / aqueous, 0.0, *ions, *alcohols]
        return _record(
            layout.SLUG,
            amounts,
            water_in_words(self.sample, slug),
            f"The slug: put it after ID and QI. Matched at oil_fraction={system.recipe.oil_fraction:.8f}",
        )

    def _drive(self) -> Iterator[str]:
        if (drive := self.injections.drive) is not None:
            amounts = [1.0, 0.0, 0.0, 0.0, drive.anions_meq_per_ml, drive.calcium_meq_per_ml]
            note = "The drive: put it after ID and QI of the injection that follows"
            yield _record(layout.SLUG, amounts, water_in_words(self.sample, drive), note)

    @property
    def has_effective_limits(self) -> bool:
        """Whether line 3.4.7 has a slope, so that the limits are no brine's own salinities."""
        slopes = self.sample.system.effective_salinity
        return slopes is not None and bool(slopes.calcium_slope or slopes.cosolvent_slopes.any())

    def _limits_in_words(self) -> str:
        if self.has_effective_limits:
            return "effective salinity by line 3.4.7, in meq per mL"
        return f"meq per mL of {'total salt' if self.sample.formulation.alkali else self.injections.salinity_of}"

    def _temperature_and_pressure(self) -> tuple[float | None, float]:
        temperature, pressure, _ = self.sample.cell.conditions.or_else(self.sample.system.conditions)
        in_mpa = ATMOSPHERE_MPA if pressure is None else float(pressure)
        return None if temperature is None else float(temperature), in_mpa


def _for_both_alcohols(values: list[Value], absent: Value) -> list[Value]:
    return values + [absent] * (2 - len(values))


def _record(names: Names, values: Sequence[float], note: str, first_note: str = "") -> str:
    """Exactly three comment lines precede a data line. Values that are left off are zero.

    UTCHEM reads a variable as an integer where its name begins with I-N.
    """
    padded = [*values, *[0.0] * (len(names) - len(values))]
    numbers = [
        f"{value:.0f}" if name[0] in "IJKLMN" else f"{value:#.8G}" for name, value in zip(names, padded, strict=True)
    ]
    first_line = f"CC {comment(first_note)}".rstrip()
    return f"{first_line}\nCC {comment(note)}\n*-- {' '.join(names)}\n    {' '.join(numbers)}\n"
