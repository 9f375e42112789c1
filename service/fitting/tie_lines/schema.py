"""The request for a tie-line fit."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from service.datasets.schemas import SOME, MeasuredTieLine
from service.fitting.options import FitOptions, Weighting
from service.lle.components import MAX_PAIRS, Component
from service.lle.constant_ratio import TieLineModel
from service.lle.system import SystemConditions
from service.quantities import Basis
from service.schema import Fraction, Name, Positive, Switch, Unstated
from solvers.fitting.problem import Objective

TauForm: TypeAlias = Literal["constant", "b_over_t", "a_plus_b_over_t", "a_plus_b_over_t_plus_e_ln_t"]
NamedPairs: TypeAlias = Annotated[
    list[Annotated[list[Name], Field(min_length=2, max_length=2)]], Field(max_length=MAX_PAIRS)
]


class TieLineFit(FitOptions, SystemConditions):
    """Parameters are named by their path in the model, such as `tau.0.1`. Components may come in any order.

    Quite different sets of τ often fit equally well. So judge a fit by its diagram and residuals, and never mix the
    values of two fits.
    """

    type: Literal["tie_lines"]
    model: Annotated[TieLineModel, Field(discriminator="type")] | None = None
    """The default is NRTL with α = 0.2. Any parameters that it has are a start, or are held.

    `unifac` is calibrated, which takes one tie line or more.
    """
    observations: Annotated[list[MeasuredTieLine], SOME] | None = None
    basis: Basis | None = None
    """Of `observations`; the default is mole fractions. A dataset has its own. The fit is made and judged on it."""
    weighting: Weighting | Unstated = None  # type: ignore[assignment]
    """The default is `absolute` for `liquids` and cloud points, and `relative` for phases that are given by role."""
    objective: Objective = "least_squares"
    """Of each series' AAD over its reference: `mean_aad` is the mean; `worst_aad` the worst plus a tenth of it."""
    reference_aad_pct: Annotated[list[Positive], Field(max_length=25)] | None = None
    """For each measured series: the aqueous phase's components, the oil phase's, then the oil phase's share."""
    least_oil_in_oil_phase: Fraction = 0.95
    """A mole fraction, where the oil phase was not measured. It is lifted if mass balance or the model refutes it."""
    evaluations: Annotated[int, Field(ge=100, le=5_000_000, strict=True)] | None = None
    """The search's budget where a liquid was not measured. The default is 350 a parameter."""
    starts: Annotated[int, Field(ge=2, le=2000, strict=True)] | None = None
    """The search's budget where both liquids were measured. The default is 25 a parameter, from 50 to 400."""
    tau_form: TauForm | None = None
    """How NRTL's τ or UNIQUAC's ln τ follows temperature. The default is a + b/T where the data span over 2 K.

    It gains e ln T where both liquids are fitted with relative weighting, at six temperatures or more over 30 K.
    """
    held_pairs: NamedPairs = []
    """Pairs of component names whose parameters keep the values that `model` gives them."""
    miscible_pairs: NamedPairs = []
    """Pairs that are known to mix in all proportions."""
    immiscible_pairs: NamedPairs = []
    """Pairs that are known to form two liquids."""
    allow_unseen_splits: Switch = False
    """Return the least error even if its diagram has a third liquid or a second two-liquid region.

    With this or `held_pairs`, a salt is no longer made to mix with water.
    """
    solvent: Name | None = None
    """The extracting solvent. It decides which liquid is called the extract, and changes no parameter."""


class CompletedTieLineFit(TieLineFit):
    components: list[Component]
    model: Annotated[TieLineModel, Field(discriminator="type")]
    observations: list[MeasuredTieLine]
    weighting: Weighting
