"""The bases and field types that all request and response schemas share."""

import math
from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Annotated, Any, Generic, TypeAlias, TypeVar

import numpy as np
from pydantic import BaseModel, ConfigDict, Field
from pydantic.json_schema import SkipJsonSchema

from models.arrays import Floats

Item = TypeVar("Item")
Completed = TypeVar("Completed", bound=BaseModel)


class Schema(BaseModel):
    """Refuses unknown fields, NaN and infinity."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)


class Result(BaseModel):
    """Open to new fields, so that a client generated today reads tomorrow's replies."""

    model_config = ConfigDict(allow_inf_nan=False, use_attribute_docstrings=True)


class Page(Result, Generic[Item]):
    # `Page[X]` has no source, and pydantic would search every loaded module for it.
    model_config = ConfigDict(use_attribute_docstrings=False)

    items: list[Item]
    total: int
    limit: int
    offset: int


def between(lowest: float, highest: float) -> Any:
    """A closed range. Strict, so that `true` and `"1"` are not numbers."""
    return Field(ge=lowest, le=highest, strict=True)


Name: TypeAlias = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00]*[^\s\x00][^\x00]*$")]
Text: TypeAlias = Annotated[str, Field(max_length=2000, pattern=r"^[^\x00]*$")]
Smiles: TypeAlias = Annotated[str, Field(max_length=500, pattern=r"^[!-~]+$")]
# For a choice whose default depends on other fields. A null in its schema would rename its type in generated clients.
Unstated: TypeAlias = SkipJsonSchema[None]
Switch: TypeAlias = Annotated[bool, Field(strict=True)]
Number: TypeAlias = Annotated[float, between(-1e9, 1e9)]
# For long columns: checking stops at the first bad entry.
Numbers: TypeAlias = Annotated[list[Annotated[float, Field(strict=True)]], Field(fail_fast=True)]
Amount: TypeAlias = Annotated[float, between(0, 1e9)]
Positive: TypeAlias = Annotated[float, between(1e-9, 1e9)]
Fraction: TypeAlias = Annotated[float, between(0, 1)]
Percent: TypeAlias = Annotated[float, between(0, 100)]
MolarMass: TypeAlias = Annotated[float, between(1, 1e6)]
Density: TypeAlias = Annotated[float, between(0.3, 5)]
BrineDensity: TypeAlias = Annotated[float, between(0.7, 1.6)]
SaltPercent: TypeAlias = Annotated[float, between(0, 40)]
Seed: TypeAlias = Annotated[int, Field(ge=0, lt=2**32, strict=True)]
# Brine is no liquid outside this range of temperature.
CONDITION_RANGES = {"temperature_c": (-50, 374), "pressure_mpa": (0, 1000), "eacn": (-30, 60)}
Celsius: TypeAlias = Annotated[float, between(*CONDITION_RANGES["temperature_c"])]
Megapascals: TypeAlias = Annotated[float, between(*CONDITION_RANGES["pressure_mpa"])]
Eacn: TypeAlias = Annotated[float, between(*CONDITION_RANGES["eacn"])]


def as_typed(value: float, digits: int = 14) -> float:
    """Without the last bits that arithmetic on decimals picks up: 100 × 0.041 comes out as 4.1000000000000005."""
    return float(f"{value:.{digits}g}")


def finite_or_none(value: float) -> float | None:
    return value if math.isfinite(value) else None


def with_nulls(values: Floats) -> list[float | None]:
    return np.where(np.isfinite(values), values, None).tolist()  # type: ignore[call-overload,no-any-return]


def exactly_one(schema: BaseModel, *names: str) -> None:
    if sum(getattr(schema, name) is not None for name in names) != 1:
        raise ValueError(f"Give exactly one of {' and '.join(names)}.")


def one_of(schemas: Iterable[type[Schema]]) -> Any:
    """The type of a field that holds any of these, told apart by `type`."""
    return Annotated[reduce(or_, schemas), Field(discriminator="type")]


def narrowed(sent: Schema, completed: type[Completed], **changes: object) -> Completed:
    """A request with its gaps filled, as a type in which they cannot be null."""
    return completed.model_validate(dict(sent) | changes)
