"""The systems in a folder of ThermoML files, such as NIST's archive, read as an import reads them."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from service.datasets.schemas import TieLineData
from service.importing.thermoml.liquids import liquid_systems
from service.importing.thermoml.paper import read_paper
from service.lle.components import Component


class ArchivedSystem(NamedTuple):
    """`number` is the option `system` that picks it from its file."""

    path: Path
    number: int
    data: TieLineData

    @property
    def components(self) -> list[Component]:
        """With their molar masses, for a fit that lists its observations."""
        compounds = self.data.compounds or []
        return [Component(name=each.name, molar_mass_g_per_mol=each.molar_mass_g_per_mol) for each in compounds]


def files_of(archive: Path) -> list[Path]:
    return sorted(path for path in archive.rglob("*") if path.suffix in (".xml", ".json"))


def systems_in(path: Path) -> list[ArchivedSystem]:
    found = [each.data for each in liquid_systems(read_paper(path.read_bytes())) if isinstance(each.data, TieLineData)]
    return [ArchivedSystem(path, number, data) for number, data in enumerate(found, start=1)]


def systems_of(archive: Path) -> Iterator[ArchivedSystem]:
    """Every system of two or three liquids, in the order of the files' names."""
    for path in files_of(archive):
        yield from systems_in(path)
