"""A liquid-liquid diagram as it is returned: by the diagram route, and with a fit."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from models.arrays import Flags, Floats, Integers
from models.lle.mixture import Mixture
from service.lle.band import Prediction
from service.lle.components import Identity
from service.quantities import Basis
from service.schema import Result
from service.wording.notices import Notice
from solvers.lle.basis import from_moles
from solvers.lle.binary import trace_binary
from solvers.lle.ternary import TernaryDiagram, spread_tie_lines

TIE_LINES_IN_A_REGION = 12


class TwoLiquidRegion(Result):
    binodals: list[list[list[float]]]
    """Two ordered branches. Their points pair up as the ends of tie lines."""
    tie_lines: list[list[list[float]]]
    rmsd_limits_90: list[float] = []
    """For UNIFAC: each tie line's error band, as a flash gives it."""


class Solubility(Result):
    """The first component's fraction in the two liquids."""

    temperature_k: float
    lean: float
    rich: float
    rmsd_limit_90: float | None = None
    """For UNIFAC: the error band, as a flash gives it."""


class CriticalPoint(Result):
    temperature_k: float
    mole_fraction: float
    """Of the first component. It is on the diagram's `basis`, where that is another."""


class DrawnTieLine(Result):
    liquids: list[list[float]]
    """Two for a tie line, or one where the other was not measured. Three for a triangle, and one for a cloud point."""
    temperature_k: float | None


class LleDiagramResult(Result):
    components: list[str]
    basis: Basis = "mole"
    """Of every fraction. `mole`, except with `drawn_basis`, with no model, and in a fit's `diagrams_on_basis`."""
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
    measured_triangles: list[DrawnTieLine] = []
    fitted_triangles: list[DrawnTieLine] = []
    """Of a fit: the model's liquids at the centre of each measured triangle, and at its temperature."""
    cloud_points: list[DrawnTieLine] = []
    identities: list[Identity] = []
    """Of the components that were looked up."""
    prediction: Prediction | None = None
    """For UNIFAC. Its figures are the medians over the feeds that split."""
    band: list[list[list[float]]] = []
    """For UNIFAC: polygons to fill, which reach to each side of the binodal as far as it may be off."""
    warnings: list[Notice]

    @property
    def observations(self) -> list[DrawnTieLine]:
        return [*self.measured_tie_lines, *self.measured_triangles, *self.cloud_points]

    def add_measured(self, liquids: Floats, counts: Integers, temperatures: Sequence[float | None]) -> None:
        self.cloud_points, self.measured_tie_lines, self.measured_triangles = (
            _drawn(liquids, counts == count, temperatures) for count in (1, 2, 3)
        )

    def add_fitted(self, liquids: Floats, counts: Integers, temperatures: Sequence[float | None]) -> None:
        self.fitted_tie_lines, self.fitted_triangles = (
            _drawn(liquids, counts == count, temperatures) for count in (2, 3)
        )

    def converted(self, basis: Basis, factors: Floats) -> "LleDiagramResult":
        """On another basis. `factors` are the amounts on that in a unit of each component on this."""

        def fractions(points: ArrayLike) -> Any:
            return from_moles(np.array(points), factors).tolist() if np.size(points) else []

        def first(fraction: float) -> float:
            return float(fractions([fraction, 1.0 - fraction])[0])

        def drawn(lines: list[DrawnTieLine]) -> list[DrawnTieLine]:
            return [DrawnTieLine(liquids=fractions(each.liquids), temperature_k=each.temperature_k) for each in lines]

        return LleDiagramResult(
            components=self.components,
            basis=basis,
            temperature_k=self.temperature_k,
            regions=[
                each.model_copy(update={"binodals": fractions(each.binodals), "tie_lines": fractions(each.tie_lines)})
                for each in self.regions
            ],
            plait_points=fractions(self.plait_points),
            triangles=fractions(self.triangles),
            solubility=[
                gap.model_copy(update={"lean": first(gap.lean), "rich": first(gap.rich)}) for gap in self.solubility
            ],
            critical_points=[
                CriticalPoint(temperature_k=point.temperature_k, mole_fraction=first(point.mole_fraction))
                for point in self.critical_points
            ],
            feed=fractions(self.feed) if self.feed else None,
            measured=fractions(self.measured),
            measured_tie_lines=drawn(self.measured_tie_lines),
            fitted_tie_lines=drawn(self.fitted_tie_lines),
            measured_triangles=drawn(self.measured_triangles),
            fitted_triangles=drawn(self.fitted_triangles),
            cloud_points=drawn(self.cloud_points),
            identities=self.identities,
            prediction=self.prediction,
            band=[fractions(polygon) for polygon in self.band],
            warnings=self.warnings,
        )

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
        here = self.temperature_k
        rows = []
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
        for kind, drawn in (
            ("measured_tie_line", self.measured_tie_lines),
            ("fitted_tie_line", self.fitted_tie_lines),
            ("measured_triangle", self.measured_triangles),
            ("fitted_triangle", self.fitted_triangles),
            ("cloud_point", self.cloud_points),
        ):
            rows += [self._row(kind, each.temperature_k, each.liquids) for each in drawn]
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


def _drawn(liquids: Floats, chosen: Flags, temperatures: Sequence[float | None]) -> list[DrawnTieLine]:
    """`liquids` is [row, liquid, component]. A liquid that is not known in full cannot be placed, and is left out."""
    is_known = np.isfinite(liquids.sum(axis=2))
    return [
        DrawnTieLine(liquids=liquids[row, is_known[row]].tolist(), temperature_k=temperatures[row])
        for row in np.flatnonzero(chosen & is_known.any(axis=1)).tolist()
    ]
