"""A model's values that its fit did not determine. The mark goes with the formulation until the value is replaced."""

from collections.abc import Collection
from typing import Any

from service.formulations.schema import Estimate, Formulation
from service.wording.notices import Notice
from service.wording.terms import BINODAL_HEIGHTS, in_words, listed, with_unit

ORIGIN = "its fit did not determine it"


def with_undetermined(formulation: Formulation, determined: Collection[str], doubtful: Collection[str]) -> Formulation:
    """After a fit. Both are paths in the model, or else in the formulation. Any that lead nowhere are passed over."""
    kept = [mark for mark in marks_in_use(formulation) if mark.property not in (*determined, *doubtful)]
    values = {path: _value_at(formulation, path) for path in doubtful}
    added = [Estimate(property=path, value=value, origin=ORIGIN) for path, value in values.items() if value is not None]
    return formulation.with_model(estimates=kept + added or None)


def undetermined_notices(formulation: Formulation) -> list[Notice]:
    if not (marks := marks_in_use(formulation)):
        return []
    values = listed([_in_words(mark, formulation) for mark in marks])
    message = (
        f"The fit behind this formulation did not determine {values}. Such a value is only where the search ended, "
        "so whatever rests on it is a guess. Measure it, or give a value of your own."
    )
    return [Notice(code="undetermined_parameter", message=message)]


def marks_in_use(formulation: Formulation) -> list[Estimate]:
    marks = formulation.model.estimates or []
    return [mark for mark in marks if mark.value is not None and _value_at(formulation, mark.property) == mark.value]


def _value_at(formulation: Formulation, path: str) -> Any:
    holder: Any = formulation.model_dump(exclude={"model"}) | formulation.model.model_dump()
    for step in path.split("."):
        if isinstance(holder, list):
            holder = {str(position): item for position, item in enumerate(holder)}
        holder = holder.get(step) if isinstance(holder, dict) else None
    return holder if isinstance(holder, float | str) else None


def _in_words(mark: Estimate, formulation: Formulation) -> str:
    field, *parts = mark.property.split(".")
    if field in Formulation.model_fields and parts:
        owner = _value_at(formulation, ".".join([field, *parts[:-1], "name"])) or {"soap": "the soap"}.get(field)
        field = parts[-1]
        name = f"{in_words(field)} of {owner}" if owner else in_words(field)
    elif field == "binodal_heights" and parts:
        name = f"{in_words(field)} {BINODAL_HEIGHTS[int(parts[0])]}"
    else:
        name = " ".join(map(in_words, [field, *parts]))
    return f"the {name} ({with_unit(field, mark.value or 0.0, 3, formulation.salinity_unit)})"
