"""Write and read Eclipse's table keywords: a name, then for each PVT region its numbers and a slash.

We have not seen Eclipse's manual. The layouts and units follow MRST's `unitConversionFactors.m` and `surfact.inc`, and
OPM's keyword files and manual. Neither confirms the order within a SURFSTES table, or ESSNODE's unit in a FIELD deck.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from service.simulators.comments import comment
from service.simulators.eclipse.tables import Table
from service.simulators.schemas import TableDimensions, UnitSystem

# Eclipse reads no further than column 132.
VALUES_PER_LINE = 6


class Units(NamedTuple):
    """Salt is in the unit of the surfactant's concentration, and viscosity is always in cP."""

    concentration: str
    tension: str
    per_kg_per_m3: float
    per_mn_per_m: float


UNITS: dict[UnitSystem, Units] = {
    "METRIC": Units("kg per sm3", "N per m", 1.0, 1e-3),
    "FIELD": Units("lb per stb", "lbf per in", 0.35050699, 5.7101472e-6),
    "LAB": Units("g per scc", "dyne per cm", 1e-3, 1.0),
}


class TableFile(NamedTuple):
    """SURFST, SURFVISC, or SURFSTES after its ESSNODE."""

    keyword: str
    unit_system: UnitSystem

    def write(self, title: str, tables: Sequence[Table], notes: Sequence[str]) -> str:
        units = UNITS[self.unit_system]
        quantity = "cP" if self.keyword == "SURFVISC" else units.tension
        heading = f"{self.unit_system} units: {units.concentration}, {quantity}."
        lines = [f"-- {comment(title)}", f"-- {heading} {dimensions_needed(dimensions_of(tables))}"]
        if self.keyword == "SURFSTES":
            lines += write_keyword("ESSNODE", [units.per_kg_per_m3 * table.salts[None] for table in tables], notes)
            lines.append("-- Each row is a surfactant concentration, then the tension at each node of ESSNODE.")
        rows = [
            np.column_stack([units.per_kg_per_m3 * table.concentrations, self._value_factor * table.values])
            for table in tables
        ]
        return "\n".join([*lines, *write_keyword(self.keyword, rows, notes), ""])

    def read(self, text: str) -> list[Table]:
        keywords = read_keywords(text)
        per_kg_per_m3 = UNITS[self.unit_system].per_kg_per_m3
        tables = []
        for region, numbers in enumerate(keywords[self.keyword]):
            salts = keywords["ESSNODE"][region] if "ESSNODE" in keywords else np.zeros(1)
            rows = numbers.reshape(-1, 1 + salts.size)
            tables.append(Table(rows[:, 0] / per_kg_per_m3, salts / per_kg_per_m3, rows[:, 1:] / self._value_factor))
        return tables

    @property
    def _value_factor(self) -> float:
        return 1.0 if self.keyword == "SURFVISC" else UNITS[self.unit_system].per_mn_per_m


def dimensions_of(tables: Sequence[Table]) -> TableDimensions:
    """NPPVT is taken to limit the salt nodes too, as it does for SALTNODE."""
    return TableDimensions(ntpvt=len(tables), nppvt=max(max(table.values.shape) for table in tables))


def dimensions_needed(dimensions: TableDimensions) -> str:
    return f"TABDIMS needs NTPVT = {dimensions.ntpvt} and NPPVT of at least {dimensions.nppvt}."


def write_keyword(name: str, tables: Sequence[Floats], notes: Sequence[str]) -> list[str]:
    """Each table is indexed [row, column], and has its note above it unless that is empty."""
    lines = [name]
    for table, note in zip(tables, notes, strict=True):
        lines += [f"-- {comment(note)}"] if note else []
        for row in table.tolist():
            for start in range(0, len(row), VALUES_PER_LINE):
                indent = "    " if start else ""
                lines.append(indent + "".join(f"  {value:.8E}" for value in row[start : start + VALUES_PER_LINE]))
        lines.append("/")
    return lines


def read_keywords(text: str) -> dict[str, list[Floats]]:
    """Each keyword's numbers, by region."""
    _, *parts = re.split(r"^([A-Z]+)$", re.sub("--.*", "", text), flags=re.MULTILINE)
    return {
        name: [np.array(table.split(), dtype=float) for table in body.split("/")[:-1]]
        for name, body in zip(parts[::2], parts[1::2], strict=True)
    }
