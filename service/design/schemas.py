"""What a design is asked, and how it answers."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from service.catalog.properties import SurfactantProperties
from service.formulations.schema import Formulation, Length, Ratio
from service.microemulsion.flash import FlashResult
from service.microemulsion.inputs.axes import Varied
from service.microemulsion.inputs.sample import SampleRequest
from service.schema import Name, Positive, Result, exactly_one
from service.wording.notices import Notice

# This close to HLD = 0 is at the optimum.
AT_OPTIMUM = 1e-9


class Candidate(SurfactantProperties):
    """A surfactant to try. The last three are its own, measured alone at the reservoir's conditions."""

    name: Name
    optimum_salinity: Positive | None = None
    """In place of a prediction from its characteristic curvature."""
    length_angstrom: Length | None = None
    """This and the ratio default to the model's."""
    optimum_solubilization_ratio: Ratio | None = None


class DesignRequest(SampleRequest):
    """The salinity and conditions are the reservoir's.

    `solve_for` needs its variable's slope: each surfactant's `characteristic_curvature` for a blend or a
    surfactant's dose, `hld_per_wt_pct` for a co-solvent's, a condition's coefficient, or `soap` for the oil
    fraction and the total dose. A formulation that gives only HLD can be solved too, and gets no `flash`.

    A blend of `candidates` has the mole-fraction means of their HLD, L and 1/σ*. For L and σ* that rule is Winsor's
    own. The co-solvents keep the formulation's coefficients in every blend.
    """

    solve_for: Varied | None = None
    candidates: Annotated[list[Candidate], Field(min_length=1, max_length=16)] | None = None
    """Try every pair in place of the formulation's surfactants, at the same total wt%."""
    rank_by: Literal["ift", "window"] = "ift"

    @model_validator(mode="after")
    def _one_task(self) -> Self:
        exactly_one(self, "solve_for", "candidates")
        return self


class Design(Result):
    value: float
    """Of the variable solved for; for candidates, the first surfactant's share of the blend's mass."""
    wt_pct: dict[str, float]
    ift_mn_per_m: float | None
    """The higher of the two tensions at the optimum."""
    window_width: float | None
    """Of the flash's `type_iii_range`, in the request's salinity unit. It is 0 if this feed is never Type III."""
    ift_rank: int = 1
    window_rank: int = 1
    formulation: Formulation
    """At the design's doses, conditions and brine, with its reference state written out: ready to flash or save."""
    flash: FlashResult | None
    """Null, as are the tension and the width, if the formulation lacks the sizes that phases need."""


class Miss(Result):
    direction: Literal["too_hydrophilic", "too_lipophilic"]
    hld: float | None
    optimum_salinity: float | None
    """The effective salinity at which the nearest attempt would be at its optimum."""
    message: str


class DesignResult(Result):
    feasible: bool
    designs: list[Design]
    """Best first."""
    nearest_miss: Miss | None
    warnings: list[Notice]
