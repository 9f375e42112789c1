"""Follow a path into a schema, to read a value or to set one."""

from collections.abc import Mapping
from typing import Any, TypeAlias, TypeVar

from pydantic import BaseModel

Path: TypeAlias = tuple[str | int, ...]
Holder = TypeVar("Holder", bound=BaseModel)


def parse_path(dotted: str) -> Path:
    """`tau.0.1` is `("tau", 0, 1)`."""
    return tuple(int(step) if step.isascii() and step.isdigit() else step for step in dotted.split("."))


def dotted(path: Path) -> str:
    return ".".join(map(str, path))


def value_at(holder: BaseModel, path: Path) -> Any:
    """The value at the end of the path, or None if any step is absent."""
    value: Any = holder
    for step in path:
        if isinstance(value, BaseModel) and step in type(value).model_fields:
            value = getattr(value, str(step))
        elif isinstance(value, list) and isinstance(step, int) and step < len(value):
            value = value[step]
        elif isinstance(value, dict):
            value = value.get(str(step))
        else:
            return None
    return value


def with_values(holder: Holder, values: Mapping[Path, Any]) -> Holder:
    """A copy with a value set at the end of each path. It is not validated, since a fit makes thousands."""
    copy: Holder = _replaced(holder, values)
    return copy


def _replaced(holder: Any, values: Mapping[Path, Any]) -> Any:
    if () in values:
        return values[()]
    by_step: dict[Any, dict[Path, Any]] = {}
    for path, value in values.items():
        by_step.setdefault(path[0], {})[path[1:]] = value
    if isinstance(holder, list):
        items = list(holder)
        for index, inner in by_step.items():
            items[index] = _replaced(items[index], inner)
        return items
    return holder.model_copy(update={name: _replaced(getattr(holder, name), inner) for name, inner in by_step.items()})
