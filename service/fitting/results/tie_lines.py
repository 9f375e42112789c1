"""What a tie-line fit reports beyond its parameters."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from service.lle.constant_ratio import TieLineModel
from service.lle.diagram_result import LleDiagramResult
from service.lle.parameters import PairParameters
from service.quantities import Basis
from service.schema import Result
from service.wording.notices import Notice

Flag: TypeAlias = Literal["plait_point", "does_not_sum", "feed_off_line", "crosses_others", "far_from_others"]


class Extraction(Result):
    """For each component, on the data's basis. Null is where a fraction that is divided by is zero or unknown."""

    distribution_coefficients: list[float | None]
    """The fraction in the extract over that in the raffinate."""
    selectivities: list[float | None]
    """The distribution coefficient over the carrier's."""


class FittedLine(Result):
    point: int
    """The observation's index."""
    temperature_k: float
    feed: list[float]
    measured: list[list[float | None]]
    """Mole fractions of the raffinate, and then of the extract."""
    fitted: list[list[float]]
    rmsd: float | None
    rmsd_on_basis: float | None = None
    measured_extraction: Extraction
    fitted_extraction: Extraction
    flags: list[Flag]
    """A flagged line stays in the fit.

    - `plait_point`: its two liquids are the same. The fit only keeps it out of the two-liquid region.
    - `does_not_sum`: a liquid's fractions miss 1 by over 0.005.
    - `feed_off_line`: the feed is over 0.02 from the line between its liquids.
    - `crosses_others`: it crosses another at its temperature, or disagrees with another of the same two components.
    - `far_from_others`: it misses a fit to the others by 8 times their RMSD, or by 25 times if it is the shortest.
    """


class FittedTriangle(Result):
    point: int
    """The observation's index."""
    temperature_k: float
    measured: list[list[float]]
    """Mole fractions of the liquid rich in the carrier, of that rich in the solvent, and of the middle one."""
    fitted: list[list[float]]
    """The model's liquids at the centre. If it has fewer than three there, one stands twice."""
    rmsd: float
    rmsd_on_basis: float


class FittedCloudPoint(Result):
    """All but `distance` is in mole fractions. What is fitted is null if the model has no binodal there."""

    point: int
    """The observation's index."""
    temperature_k: float
    measured: list[float]
    fitted: list[float] | None
    """The nearest liquid on the model's binodal."""
    fitted_temperature_k: float | None
    """Of that liquid. Only for a binary can it differ from the measured one."""
    second_liquid: list[float] | None
    """The liquid that first appears there."""
    distance: float | None
    """From the binodal, on the data's basis, and negative inside it. A binary's counts 1 K as 0.01 in a fraction."""


class Correlation(Result):
    """A straight line in natural logarithms through the measured fractions w of the raffinate R and the extract E.

    Othmer-Tobias has ln((1 - w_carrier,R) / w_carrier,R) against ln((1 - w_solvent,E) / w_solvent,E), and Hand has
    ln(w_solute,R / w_carrier,R) against ln(w_solute,E / w_solvent,E). Both are on the data's basis.
    """

    method: Literal["othmer_tobias", "hand"]
    temperature_k: float
    intercept: float
    slope: float
    r_squared: float
    lines: int


class DiagramCheck(Result):
    is_right: bool | None
    """Whether the diagram passed every check. Null if the model's stability cannot be certified."""
    checked: list[str]
    """What was checked, in words."""
    temperatures_k: list[float]
    """Where the whole diagram was checked."""
    faults: list[Notice]
    split_pairs: list[list[str]]
    """The pairs that the fitted model splits into two liquids."""


class OtherOptimum(PairParameters):
    """It fits the lines about as well and its diagram is right too, but it extrapolates differently."""

    rmsd: float
    rmsd_on_basis: float | None = None
    model: Annotated[TieLineModel, Field(discriminator="type")]
    split_pairs: list[list[str]]
    plait_points: list[list[float]]


class TieLineSummary(PairParameters):
    method: Literal["staged", "evolution"]
    """`staged` where both liquids of every line were measured."""
    rmsd: float | None
    """The root mean square difference over every measured mole fraction, as papers report it.

    A cloud point counts as one liquid, at its distance from the binodal.
    """
    basis: Basis
    """Of the data."""
    rmsd_on_basis: float | None
    """The same in the data's own fractions. The fit minimises this one, and is judged by it."""
    degrees_of_freedom_for_errors: int
    """Fewer than `degrees_of_freedom` where feeds are midpoints, since those are made from the readings.

    A liquid's n fractions are n - 1 readings, and a cloud point is one. An absent component or a repeated line adds
    none, and a midpoint feed hides n - 2 of its line's errors. Where this is zero, there are no error bars.
    """
    reference_temperature_k: float | None
    """Where the parameters named `tau` hold."""
    carrier: str
    """The raffinate is the liquid that is rich in it."""
    solvent: str
    """The extract is the liquid that is rich in it."""
    lines: list[FittedLine]
    triangles: list[FittedTriangle] = []
    cloud_points: list[FittedCloudPoint] = []
    correlations: list[Correlation]
    """At each temperature that has three usable lines or more."""
    diagram_check: DiagramCheck
    diagrams: list[LleDiagramResult]
    """A ternary's at each checked temperature, or a binary's one against temperature. More components have none."""
    diagrams_on_basis: list[LleDiagramResult] = []
    """The same in the data's own fractions, where those are by mass or volume. Plots show these."""
    other_optima: list[OtherOptimum]

    def rows(self) -> list[dict[str, object]]:
        """The diagrams as one table, in moles and then on any other basis."""
        return [row for diagram in self.diagrams + self.diagrams_on_basis for row in diagram.rows()]
