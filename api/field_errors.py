"""Turn pydantic's findings into a field's path, its value and a remedy."""

import math
import re
from collections.abc import Iterator, Sequence
from types import UnionType
from typing import Annotated, Any, Self, Union, get_args, get_origin

from pydantic import BaseModel

from service.errors import reason_of, suggestions
from service.schema import Result
from service.wording.terms import with_unit

MOST_ERRORS = 20
_LIMITS = {
    "greater_than_equal": "greater than or equal to",
    "less_than_equal": "less than or equal to",
    "greater_than": "greater than",
    "less_than": "less than",
}
_PLAIN = {
    "missing": "A value is required.",
    "float_type": "It must be a number, with no unit and no quotes.",
    "float_parsing": "It must be a number, with no unit.",
    "int_type": "It must be a whole number.",
}
_UNIT_HINTS = {
    "temperature_c": " If it is in kelvin, subtract 273.15.",
    "temperature_k": " If it is in °C, add 273.15.",
}


def printable(text: str, limit: int = 200) -> str:
    return text[:limit].encode(errors="replace").decode()


class FieldError(Result):
    field: str
    """A dotted path into the request, such as `formulation.surfactants.0.wt_pct`."""
    message: str
    value: bool | float | str | None
    """What was sent, if it was a single value."""

    @classmethod
    def of(cls, field: str, message: str, value: object) -> Self:
        if isinstance(value, str) or (isinstance(value, float) and not math.isfinite(value)):
            value = printable(str(value))
        elif not isinstance(value, int | float) or abs(value) > 1e308:
            value = None
        return cls(field=printable(field), message=printable(message, 2000), value=value)

    @property
    def sentence(self) -> str:
        sent = ""
        if self.value is not None:
            sent = f" (got {self.value:g})" if isinstance(self.value, float) else f" (got {self.value!r})"
        # A path counts from 0, and a chemist from 1.
        position = re.search(r"observations\.(\d+)", self.field)
        counted = f" This is measurement {int(position[1]) + 1}, counted from 1." if position else ""
        return f"{self.field}{sent}: {self.message}{counted}" if self.field else self.message


def explain(findings: Sequence[Any], body_type: Any) -> list[FieldError]:
    explained: dict[str, FieldError] = {}
    # A misspelt field is also a missing one, and the misspelling is the more useful to hear of first.
    for finding in sorted(
        findings[: 10 * MOST_ERRORS],
        key=lambda each: (each["type"] != "extra_forbidden", each["type"].endswith("_type")),
    ):
        source, *location = finding["loc"]
        if finding["type"] == "json_invalid":
            where = f" at character {location[0]}" if location else ""
            return [FieldError.of("", f"The body is not valid JSON{where}: {finding['ctx']['error']}.", None)]
        path, siblings = _walk(body_type, location) if source == "body" else (list(map(str, location)), [])
        message = _in_plain_words(finding, path)
        if finding["type"] == "extra_forbidden":
            message = "Unknown field." + (
                suggestions(path[-1], siblings) or (f" The fields here are {', '.join(siblings)}." if siblings else "")
            )
        elif finding["type"].endswith("_than_equal") and path:
            message += _UNIT_HINTS.get(path[-1], "")
        field = ".".join(path)
        # Of a union's several complaints about one value, the first is enough.
        if not any(known == field or known.startswith(f"{field}.") for known in explained):
            explained[field] = FieldError.of(field, message, finding.get("input"))
    return list(explained.values())[:MOST_ERRORS]


def _in_plain_words(finding: Any, path: list[str]) -> str:
    kind = finding["type"]
    if kind in _LIMITS:
        (limit,) = finding["ctx"].values()
        return f"It must be {_LIMITS[kind]} {with_unit(path[-1] if path else '', limit, digits=12)}."
    return _PLAIN.get(kind) or f"{reason_of(finding)}."


def _members(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) is Annotated:
        yield from _members(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for member in get_args(annotation):
            yield from _members(member)
    elif annotation is not type(None):
        yield annotation


def _walk(annotation: Any, location: list[Any]) -> tuple[list[str], list[str]]:
    """The path without the labels that pydantic adds for a union's members, and the fields beside its end."""
    path: list[str] = []
    siblings: list[str] = []
    members = list(_members(annotation))
    for step in location:
        models = [each for each in members if isinstance(each, type) and issubclass(each, BaseModel)]
        if len(members) > 1:
            tagged = [
                each
                for each in models
                if step == each.__name__ or step in get_args(getattr(each.model_fields.get("type"), "annotation", None))
            ]
            # An untagged union is of a single value and a list, and pydantic's label says which was tried.
            members = tagged or [each for each in members if (get_origin(each) is list) == ("list" in str(step))][:1]
            continue
        path.append(str(step))
        if models:
            siblings = list(models[0].model_fields)
            field = models[0].model_fields.get(step)
            members = list(_members(field.annotation)) if field else []
        else:
            members = list(_members(get_args(members[0])[-1])) if members and get_args(members[0]) else []
    return path, siblings
