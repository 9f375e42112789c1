"""A model's values that its fit did not determine. The mark goes with the formulation until the value is replaced."""

from collections.abc import Mapping

from service.formulations.schema import Estimate, Formulation
from service.paths import Path, dotted, parse_path, value_at, with_values
from service.wording.notices import Notice
from service.wording.terms import BINODAL_HEIGHTS, in_words, listed, with_unit

ORIGIN = "its fit did not determine it"


def with_undetermined(formulation: Formulation, is_doubtful: Mapping[Path, bool]) -> Formulation:
    """After a fit, which says of each path that it fitted whether the value there is in doubt."""
    kept = [mark for mark in marks_in_use(formulation) if _path_of(mark, formulation) not in is_doubtful]
    added = [
        Estimate(property=dotted(path).removeprefix("model."), value=value, origin=ORIGIN)
        for path, doubtful in is_doubtful.items()
        if doubtful and (value := value_at(formulation, path)) is not None
    ]
    return formulation.with_model(estimates=kept + added or None)


def with_moved_values(formulation: Formulation, values: Mapping[Path, float]) -> Formulation:
    """For values that are worked out from the old ones, and so keep their marks."""
    marks = [
        mark.model_copy(update={"value": values.get(_path_of(mark, formulation), mark.value)})
        for mark in marks_in_use(formulation)
    ]
    return with_values(formulation, values).with_model(estimates=marks or None)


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
    return [
        mark
        for mark in marks
        if mark.value is not None and value_at(formulation, _path_of(mark, formulation)) == mark.value
    ]


def _path_of(mark: Estimate, formulation: Formulation) -> Path:
    """A mark names a path in the model, or else in the formulation."""
    path = parse_path(mark.property)
    return ("model", *path) if path[0] in type(formulation.model).model_fields else path


def _in_words(mark: Estimate, formulation: Formulation) -> str:
    field, *parts = mark.property.split(".")
    if field in Formulation.model_fields and parts:
        owner = value_at(formulation, (*parse_path(mark.property)[:-1], "name")) or {"soap": "the soap"}.get(field)
        field = parts[-1]
        name = f"{in_words(field)} of {owner}" if owner else in_words(field)
    elif field == "binodal_heights" and parts:
        name = f"{in_words(field)} {BINODAL_HEIGHTS[int(parts[0])]}"
    else:
        name = " ".join(map(in_words, [field, *parts]))
    return f"the {name} ({with_unit(field, mark.value or 0.0, 3, formulation.salinity_unit)})"
