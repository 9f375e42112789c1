"""A result's warnings."""

from collections.abc import Iterable
from typing import Self

from pydantic import Field

from service.schema import Result
from service.wording.codes import Level, usual


class Notice(Result):
    """Something to know before acting on a result."""

    code: str
    message: str
    """For people. Its wording may change, so a program goes by the other fields."""
    level: Level = Field(default_factory=lambda given: usual(given.get("code", "")).level)
    """`doubt`: a headline figure may be off by more than its interval. `assumption`: a typical value or a default was
    used, and the headlines hardly depend on it. `note`: how the input was read, or what had no effect."""
    field: str | None = Field(default_factory=lambda given: usual(given.get("code", "")).field)
    """The name of the figure, or else of the input, that it bears on. Null if it bears on the whole result."""

    def reworded(self, message: str) -> Self:
        return self.model_copy(update={"message": message})


def distinct(notices: Iterable[Notice]) -> list[Notice]:
    return list({notice.message: notice for notice in notices}.values())


def at_level(level: Level, notices: Iterable[Notice]) -> list[Notice]:
    return [notice for notice in notices if notice.level == level]
