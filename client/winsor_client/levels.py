"""A reply's warnings, by their levels. A server too old to give levels has all its warnings taken for doubts."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

Notice = TypeVar("Notice", bound=Mapping[str, Any])


def doubts(warnings: Iterable[Notice]) -> list[Notice]:
    """Those that say that a headline figure may be off by more than its interval."""
    return _at_level("doubt", warnings)


def warning_lines(warnings: Iterable[Notice], details: bool = False) -> list[str]:
    """Text to show: each doubt, and a count of the assumptions. With `details`, each assumption and note too."""
    warnings = list(warnings)
    lines = [f"Warning: {each['message']}" for each in doubts(warnings)]
    assumptions = _at_level("assumption", warnings)
    if details:
        others = assumptions + _at_level("note", warnings)
        return lines + [f"{each['level'].capitalize()}: {each['message']}" for each in others]
    return [*lines, f"Assumptions: {len(assumptions)}."] if assumptions else lines


def _at_level(level: str, warnings: Iterable[Notice]) -> list[Notice]:
    return [each for each in warnings if each.get("level", "doubt") == level]
