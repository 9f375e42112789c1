"""A liquid-liquid diagram as it is returned: by the diagram route, and with a fit."""

from collections.abc import Callable, Sequence

import numpy as np

from models.arrays import Floats
from models.lle.mixture import Mixture
from service.quantities import Basis
from service.schema import Result
from service.wording.notices import Notice
from solvers.lle.binary import trace_binary
from solvers.lle.ternary import TernaryDiagram, spread_tie_lines

TIE_LINES_IN_A_REGION = 12


class TwoLiquidRegion(Result):
    binodals: list[list[list[float]]]
    """Two ordered branches of mole fractions. Their points pair up as the ends of tie lines."""
    tie_lines: list[list[list[float]]]


class Solubility(Result):
    """The first component's mole fraction in the two liquids."""

    temperature_k: float
    lean: float
    rich: float


class CriticalPoint(Result):
    temperature_k: float
    mole_fraction: float


class DrawnTieLine(Result):
    liquids: list[list[float]]
    """Two, or one where the other was not measured."""
    temperature_k: float | None


class LleDiagramResult(Result):
    components: list[str]
    basis: Basis = "mole"
    """Of every fraction. Only data that are drawn with no model keep a basis of their own."""
    temperature_k: float | None = None
    regions: list[TwoLiquidRegion] = []
    plait_points: list[list[float]] = []
    triangles: list[list[list[float]]] = []
    """The corners of each three-liquid region."""
    solubility: list[Solubility] = []
    critical_points: list[CriticalPoint] = []
    feed: list[float] | None
    measured: list[list[float]]
    measured_tie_lines: list[DrawnTieLine] = []
    fitted_tie_lines: list[DrawnTieLine] = []
    """Of a fit: the model's split of each measured feed."""
    warnings: list[Notice]

    def add_ternary(self, traced: TernaryDiagram, tie_lines: int = TIE_LINES_IN_A_REGION) -> None:
        self.regions = [
            TwoLiquidRegion(
                binodals=region.swapaxes(0, 1).tolist(), tie_lines=spread_tie_lines(region, tie_lines).tolist()
            )
            for region in traced.regions
        ]
        self.plait_points = [point.tolist() for point in traced.plait_points]
        self.triangles = [corners.tolist() for corners in traced.triangles]
        if traced.unsolved_share:
            message = (
                f"No equilibrium was found in {100 * traced.unsolved_share:.2g} % of the triangle, which is blank."
            )
            self.warnings.append(Notice(code="diagram_incomplete", message=message))

    def add_binary(self, mixture_at: Callable[[float], Mixture], temperatures: Floats) -> None:
        gaps, critical = trace_binary(mixture_at, temperatures)
        self.solubility = [Solubility(temperature_k=gap.temperature_k, lean=gap.lean, rich=gap.rich) for gap in gaps]
        self.critical_points = [
            CriticalPoint(temperature_k=gap.temperature_k, mole_fraction=0.5 * (gap.lean + gap.rich))
            for gap in critical
        ]

    def rows(self) -> list[dict[str, object]]:
        """A row for each tie line or point, with the fractions of each of its liquids."""
        here, rows = self.temperature_k, []
        for gap in self.solubility:
            liquids = [[gap.lean, 1.0 - gap.lean], [gap.rich, 1.0 - gap.rich]]
            rows.append(self._row("solubility", gap.temperature_k, liquids))
        for point in self.critical_points:
            liquids = [[point.mole_fraction, 1.0 - point.mole_fraction]]
            rows.append(self._row("critical_point", point.temperature_k, liquids))
        for number, region in enumerate(self.regions, 1):
            rows += [self._row("binodal", here, ends, number) for ends in zip(*region.binodals, strict=True)]
            rows += [self._row("tie_line", here, ends, number) for ends in region.tie_lines]
        rows += [self._row("plait_point", here, [point]) for point in self.plait_points]
        rows += [self._row("three_liquids", here, corners) for corners in self.triangles]
        if self.feed:
            rows.append(self._row("feed", here, [self.feed]))
        rows += [self._row("measured_point", here, [point]) for point in self.measured]
        rows += [self._row("measured_tie_line", line.temperature_k, line.liquids) for line in self.measured_tie_lines]
        rows += [self._row("fitted_tie_line", line.temperature_k, line.liquids) for line in self.fitted_tie_lines]
        return rows or [self._row("one_liquid_throughout", here, [])]

    def _row(
        self, kind: str, temperature_k: float | None, liquids: Sequence[list[float]], region: int | None = None
    ) -> dict[str, object]:
        row: dict[str, object] = {"kind": kind, "region": region, "temperature_k": temperature_k, "basis": self.basis}
        has_twins = len(set(self.components)) < len(self.components)
        names = [f"{k} {name}" if has_twins else name for k, name in enumerate(self.components, 1)]
        for number, liquid in enumerate(liquids, 1):
            row |= {f"liquid_{number}.{name}": fraction for name, fraction in zip(names, liquid, strict=True)}
        return row


def drawn_tie_lines(liquids: Floats, temperatures: Sequence[float | None]) -> list[DrawnTieLine]:
    """`liquids` is [line, liquid, component]. A liquid that is not known in full cannot be placed, and is left out."""
    return [
        DrawnTieLine(liquids=line[is_known].tolist(), temperature_k=temperature)
        for line, is_known, temperature in zip(liquids, np.isfinite(liquids.sum(axis=2)), temperatures, strict=True)
        if is_known.any()
    ]
