"""Winsor against NIST's ThermoML archive: `python -m benchmarks thermoml=PATH`.

PATH holds the folders `liquids`, `brine` and `co2`. The findings are in docs/evidence.md.
"""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.archive import files_of
from benchmarks.report import Row
from benchmarks.thermoml import brine, co2, cosolvents, reading
from service.importing.thermoml.paper import Paper, read_paper


def run(path: str) -> Iterator[Row]:
    def papers(folder: str) -> list[Paper]:
        return [read_paper(file.read_bytes()) for file in files_of(Path(path) / folder)]

    liquids = papers("liquids")
    yield from reading.rows(liquids)
    yield from brine.rows(papers("brine"))
    yield from co2.rows(papers("co2"))
    yield from cosolvents.rows(liquids)
