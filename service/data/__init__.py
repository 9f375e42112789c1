"""Published tables that ship with Winsor. README.md in this folder credits each one."""

import csv
from importlib.resources import files


def read_text(name: str) -> str:
    return (files(__name__) / name).read_text(encoding="utf-8")


def read_table(name: str) -> list[dict[str, float]]:
    """A CSV file's numeric columns."""
    rows = csv.DictReader(read_text(name).splitlines())
    return [{column: float(value) for column, value in row.items() if column != "series"} for row in rows]
