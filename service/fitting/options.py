"""The fields that every fit request has."""

from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple, TypeAlias

from pydantic import Field

from service.schema import Name, Number, Schema, Seed
from solvers.fitting.problem import Loss

Weighting: TypeAlias = Literal["absolute", "relative"]


class FreeParameter(Schema):
    name: Name
    lower: Number | None = None
    upper: Number | None = None
    start: Number | None = None


class FitOptions(Schema):
    name: Name | None = None
    """What lists and the report call this fit."""
    dataset_id: Name | None = None
    """A stored dataset's id or name, in place of `observations`."""
    parameters: Annotated[list[Name | FreeParameter], Field(min_length=1, max_length=150)] | None = None
    """What to fit; everything else is held. A name such as `tau` stands for all of `tau.i.j`."""
    weighting: Weighting = "absolute"
    """`relative` divides each residual by its observation, and leaves out observations of zero."""
    loss: Loss = "linear"
    """Any but `linear` resists outliers."""
    seed: Seed = 0

    if TYPE_CHECKING:
        # Each kind of fit declares it, as its own literal.
        type: str


class DatasetUse(NamedTuple):
    """A stored dataset that a request names, and the one scan of it that is wanted, unless all are."""

    dataset_id: str
    scan: str | None = None


def its_dataset(request: FitOptions) -> list[DatasetUse]:
    return [DatasetUse(request.dataset_id)] if request.dataset_id else []
