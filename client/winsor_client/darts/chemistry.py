"""All that a flood asks of the service, and the time that it takes."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from winsor_client.client import Batch, Json, Winsor

Floats: TypeAlias = NDArray[np.float64]

PHASES = ("excess_oil", "microemulsion", "excess_brine")
SATURATING_PASSES = 4


@dataclass(frozen=True, kw_only=True)
class Mixture:
    """Volume fractions, of which brine is the rest; and the brine's salinity, in the formulation's unit."""

    salinity: float
    oil: float = 0.0
    surfactant: float = 0.0
    cosolvents: Mapping[str, float] = field(default_factory=dict)


class Phases(NamedTuple):
    """Indexed [cell, phase], and then by `Chemistry.carried`. An absent phase has no density, and a bad cell is NaN."""

    saturations: Floats
    densities_g_per_ml: Floats
    mobilities_per_mpa_s: Floats
    compositions: Floats


class Chemistry:
    """`request` is a batch's, without its cells and columns: the formulation, `viscosity`, `flow` and any `adsorption`.

    An array of cells has a row for each, and a column for each of `inputs`.

    A table has no memory of what a cell has held. So irreversible adsorption needs the `slug`: every cell keeps all the
    surfactant that reaches it, up to `retained`, the share of the pore volume that the rock holds in that slug.
    """

    def __init__(
        self, winsor: Winsor, request: Json, cosolvents: Sequence[str] = (), slug: Mixture | None = None
    ) -> None:
        if isinstance(flow := request.get("flow"), dict) and flow.get("capillary_number") is not None:
            raise ValueError(
                "One capillary_number for all the cells would leave the surfactant no effect on trapping. "
                "Give darcy_velocity_m_per_day."
            )
        self._winsor = winsor
        self.request = request
        self.cosolvents = list(cosolvents)
        self.inputs = ["oil", "surfactant", *cosolvents, "salinity"]
        self.carried = ["oil", "surfactant", *cosolvents, "brine"]
        self.warnings: list[Json] = []
        self.calls, self.cells_sent, self.seconds = 0, 0, 0.0
        adsorption = request.get("adsorption")
        self.retained = 0.0
        self._is_irreversible = isinstance(adsorption, dict) and bool(adsorption.get("irreversible"))
        if self._is_irreversible:
            if slug is None:
                raise ValueError("Irreversible adsorption needs the slug, which sets how much the rock keeps.")
            self.retained = self._held_in(slug)

    def as_cell(self, mixture: Mixture) -> Floats:
        if unknown := [name for name in mixture.cosolvents if name not in self.cosolvents]:
            raise ValueError(f"{unknown[0]!r} is not among this chemistry's co-solvents, {self.cosolvents}.")
        doses = [mixture.cosolvents.get(name, 0.0) for name in self.cosolvents]
        return np.array([mixture.oil, mixture.surfactant, *doses, mixture.salinity])

    def describe(self, cells: Floats) -> dict[str, Any]:
        """For cells that the flood really has. An impossible one is an error, and the warnings are kept."""
        trapping = ["winsor_type", "trapping_ift_mn_per_m"]
        batch = self._call(cells, trapping + self._phase_columns(), "refuse")
        self.warnings += [warning for warning in batch.warnings if warning not in self.warnings]
        return batch.cells

    def residuals(self) -> tuple[float, float]:
        """The saturations of water and of oil that are trapped with no surfactant."""
        wet, oily = (self.as_cell(Mixture(oil=oil, salinity=0.0)) for oil in (0.05, 0.95))
        names = ["excess_brine.residual_saturation", "excess_oil.residual_saturation"]
        water, oil = self._call(np.array([wet, oily]), names, "refuse").cells.values()
        return water[0].item(), oil[1].item()

    def phases(self, cells: Floats) -> Phases:
        """For a table's nodes, some of which the flood never comes near. So their faults and warnings stop nothing."""
        found = self._call(cells, self._phase_columns(), "mark").cells

        def of_each_phase(suffix: str) -> Floats:
            return np.column_stack([found[phase + suffix] for phase in PHASES])

        return Phases(
            saturations=of_each_phase(""),
            densities_g_per_ml=of_each_phase(".density_g_per_ml"),
            mobilities_per_mpa_s=of_each_phase(".mobility_per_mpa_s"),
            compositions=np.stack([of_each_phase(f".{name}") for name in self.carried], axis=-1),
        )

    def _held_in(self, slug: Mixture) -> float:
        """A cell's surfactant includes the rock's, so that is added until the fluids are the slug."""
        held = 0.0
        cell = self.as_cell(slug)
        for _ in range(SATURATING_PASSES):
            with_rock = np.append((1.0 - held) * cell[:-1], slug.salinity)
            with_rock[self.inputs.index("surfactant")] += held
            held = self._call(with_rock[None], ["adsorbed_surfactant"], "refuse").cells["adsorbed_surfactant"].item()
        return held

    def _phase_columns(self) -> list[str]:
        names = ["density_g_per_ml", "mobility_per_mpa_s", *self.carried]
        return [*PHASES, *(f"{phase}.{name}" for phase in PHASES for name in names)]

    def _call(self, cells: Floats, columns: Sequence[str], on_invalid: str) -> Batch[dict[str, Any]]:
        started = time.perf_counter()
        request = self.request | {"columns": columns, "on_invalid": on_invalid}
        inputs = dict(zip(self.inputs, cells.T, strict=True))
        if self._is_irreversible:
            inputs["most_adsorbed_surfactant"] = np.full(len(cells), self.retained)
        batch = self._winsor.batch(inputs, **request)
        self.calls = self.calls + 1
        self.cells_sent = self.cells_sent + len(cells)
        self.seconds += time.perf_counter() - started
        return batch
