"""One system of a ThermoML file as a dataset, with an account of how it was read."""

from collections import Counter

from service.datasets.schemas import Data
from service.errors import InvalidInput
from service.importing.options import PreviewOptions
from service.importing.systems import picked
from service.importing.thermoml.liquids import liquid_systems
from service.importing.thermoml.paper import Paper, read_paper
from service.importing.thermoml.systems import PaperSystem
from service.importing.thermoml.tensions import tension_systems
from service.sheets.cells import Grid
from service.sheets.reading_log import ReadingLog
from service.sheets.report import SystemReading

_READERS = {"tie_lines": liquid_systems, "co2_tension": tension_systems}
_HOLDS = {"tie_lines": "tie lines or cloud points", "co2_tension": "tensions between a paraffin and CO2"}
_OPTIONS_USED = {"type", "system", "encoding", "on_question", "name", "file_name"}
MOST_PROPERTIES_NAMED = 6


def read_thermoml(content: bytes, options: PreviewOptions, log: ReadingLog) -> Data:
    log.grids = [Grid("thermoml")]
    paper = read_paper(content, options.encoding)
    found = _READERS[options.type](paper) if options.type in _READERS else []
    usable = [(system, system.data) for system in found if system.data]
    if not usable:
        raise _nothing_to_read(paper, found, options.type)
    log.systems = [
        SystemReading(name=system.label, components=system.components, rows=len(data.observations))
        for system, data in usable
    ]
    system, data = usable[picked(log.systems, options.system)]
    _account_for(system, log)
    for other in found:
        if other.data is None:
            log.warn("system_not_read", f"No point of {other.label} can be used. {other.set_aside[0].reason}")
    for name in options.model_dump(exclude_defaults=True, exclude=_OPTIONS_USED):
        log.warn("option_not_used", f"{name} has no effect on a ThermoML file.")
    return data


def _account_for(system: PaperSystem, log: ReadingLog) -> None:
    log.set_aside = system.set_aside
    counts = Counter((point.sheet, point.reason) for point in system.set_aside)
    for (block, reason), count in counts.items():
        points = "One point" if count == 1 else f"Each of {count} points"
        log.warn("row_set_aside", f"{points} of {block} was set aside. {reason}")
    if system.was_converted:
        log.warn("composition_converted", "Some compositions were converted to fractions, by the molar masses.")
    if system.was_joined:
        log.warn("liquids_paired", "Liquids that the file lists apart were paired by their conditions.")


def _nothing_to_read(paper: Paper, found: list[PaperSystem], wanted: str) -> InvalidInput:
    if found:
        return InvalidInput(f"No point of this ThermoML file can be used. {found[0].set_aside[0].reason}")
    for kind, reader in _READERS.items():
        if kind != wanted and any(system.data for system in reader(paper)):
            return InvalidInput(f"This ThermoML file holds {_HOLDS[kind]}. Import it as {kind}.", "type", wanted)
    names = dict.fromkeys(
        quantity.name[:80]
        for block in paper.blocks
        for point in block.points[:1]
        for quantity in point
        if quantity.is_property
    )
    holds = f" It has: {'; '.join(list(names)[:MOST_PROPERTIES_NAMED])}." if names else ""
    return InvalidInput(
        f"This ThermoML file has no compositions of two liquids, and no {_HOLDS['co2_tension']}.{holds}"
    )
