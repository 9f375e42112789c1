"""What every fit request has, and the shape in which each hands its problem to the regression core."""

from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeAlias, TypeVar

import numpy as np
from pydantic import BaseModel, Field

from models.arrays import Floats
from service.context import Context
from service.datasets.saved import load_observations
from service.datasets.schemas import Data, Reading
from service.errors import InvalidInput, suggestions
from service.schema import Name, Number, Schema, Seed
from service.wording.notices import Notice
from solvers.fitting.problem import Loss, Parameter, Prediction, Problem, Progress
from solvers.fitting.search import Optimum, search_from_samples
from solvers.fitting.uncertainty import Uncertainty, assess

Weighting: TypeAlias = Literal["absolute", "relative"]
Described = TypeVar("Described", bound=BaseModel)


class FreeParameter(Schema):
    name: Name
    lower: Number | None = None
    upper: Number | None = None
    start: Number | None = None


class FitProblem(NamedTuple):
    """`readings` are those of the problem, in order."""

    problem: Problem
    readings: list[Reading]
    series: list[str]


class Solution(NamedTuple):
    """`case` has the weights that were used. `fields` and `notices` are what this kind of fit adds to the result."""

    case: FitProblem
    optimum: Optimum
    uncertainty: Uncertainty
    fields: dict[str, Any]
    notices: Sequence[Notice] = ()


def share_of(progress: Progress, start: float, stop: float) -> Progress:
    return lambda done: progress(start + done * (stop - start))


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

    def resolved(self, context: Context, notices: list[Notice]) -> Self:
        """A copy that needs neither the catalog nor a stored dataset."""
        raise NotImplementedError

    def case(self) -> FitProblem:
        raise NotImplementedError

    def fitted(
        self, case: FitProblem, optimum: Optimum, uncertainty: Uncertainty, progress: Progress
    ) -> dict[str, Any]:
        """The fields of the result that belong to this kind of fit."""
        raise NotImplementedError

    def search(self, case: FitProblem, progress: Progress) -> Optimum:
        return search_from_samples(case.problem, self.seed, progress)

    def solve(self, progress: Progress) -> Solution:
        case = self.case()
        optimum = self.search(case, share_of(progress, 0.0, 0.9))
        uncertainty = assess(case.problem, optimum)
        return Solution(
            case, optimum, uncertainty, self.fitted(case, optimum, uncertainty, share_of(progress, 0.9, 1.0))
        )

    def load(self, context: Context, kind: str, inline: list[Any] | None) -> tuple[list[Any], Data | None]:
        return load_observations(context.database, context.settings, kind, self.dataset_id, inline, "this fit")

    def free(self, available: Iterable[Parameter], default: Sequence[str]) -> tuple[Parameter, ...]:
        """The chosen parameters, in the order of `available` whatever the order of the request."""
        known, chosen = {parameter.name: parameter for parameter in available}, dict[str, Parameter]()
        for k, choice in enumerate(self.parameters or default):
            choice = FreeParameter(name=choice) if isinstance(choice, str) else choice
            if not (names := [name for name in known if f"{name}.".startswith(f"{choice.name}.")]):
                hint = suggestions(choice.name, known) or f" Choose from {', '.join(known)}."
                raise InvalidInput(f"{choice.name!r} cannot be fitted here.{hint}", f"parameters.{k}", choice.name)
            chosen |= {name: _bounded(known[name], choice, f"parameters.{k}") for name in names}
        return tuple(chosen[name] for name in known if name in chosen)

    def assemble(
        self,
        parameters: tuple[Parameter, ...],
        readings: list[Reading],
        predict: Callable[[Floats], Prediction | None],
        **more: Any,
    ) -> FitProblem:
        """`predict` gives a value for each of `readings`."""
        names = [reading.series for reading in readings]
        series, measured = list(dict.fromkeys(names)), np.array([reading.observed for reading in readings], dtype=float)
        scale = np.sqrt([reading.weight for reading in readings])
        if self.weighting == "relative":
            sizes = (
                np.abs(measured)
                if "in_logarithm" not in more
                else np.where(more["in_logarithm"], 1.0, np.abs(measured))
            )
            scale = np.divide(scale, sizes, out=np.zeros_like(scale), where=sizes > 1e-100)
        if (usable := np.count_nonzero(scale) + len(set(more.get("limit_points", ())))) < len(parameters):
            raise InvalidInput(
                f"{usable} measured values cannot fix {len(parameters)} parameters. Fit fewer.", "parameters"
            )
        problem = Problem(
            parameters,
            predict,
            measured,
            scale,
            np.array([reading.point for reading in readings], dtype=int),
            np.array([series.index(name) for name in names], dtype=int),
            self.loss,
            **more,
        )
        return FitProblem(problem, readings, series)


def _bounded(parameter: Parameter, choice: FreeParameter, field: str) -> Parameter:
    lower = parameter.lower if choice.lower is None else choice.lower
    upper = parameter.upper if choice.upper is None else choice.upper
    if not lower < upper or (parameter.logarithmic and lower <= 0.0):
        wanted = "0 < lower < upper" if parameter.logarithmic else "lower < upper"
        raise InvalidInput(f"{parameter.name} needs {wanted}, not {lower:g} and {upper:g}.", field)
    start = parameter.start if choice.start is None else choice.start
    return parameter._replace(lower=lower, upper=upper, start=None if start is None else min(max(start, lower), upper))


def value_at(holder: Any, path: str) -> Any:
    """Follow a name such as `binodal_heights.0`; None if any step is absent."""
    for step in path.split("."):
        if isinstance(holder, list) and step.isdigit():
            holder = holder[int(step)] if int(step) < len(holder) else None
        else:
            holder = getattr(holder, step, None)
    return holder


def with_values(described: Described, paths: Iterable[str], values: Iterable[float]) -> Described:
    """A copy with a value set at each path. It is not validated, since a search makes thousands."""
    changes: dict[str, Any] = {}
    for path, value in zip(paths, values, strict=True):
        field, *steps = path.split(".")
        if not steps:
            changes[field] = value
            continue
        holder = changes.get(field) or changes.setdefault(field, deepcopy(getattr(described, field)))
        for step in steps[:-1]:
            holder = holder[int(step)]
        if isinstance(holder, list):
            holder[int(steps[-1])] = value
        else:
            setattr(holder, steps[-1], value)
    return described.model_copy(update=changes)
