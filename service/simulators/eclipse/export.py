"""Export SURFST, SURFSTES with ESSNODE, or SURFVISC, with a table for each PVT region."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.microemulsion.viscosity import Viscosity
from service.brine.limits import check_salinity
from service.errors import InvalidInput
from service.formulations.checks.plausibility import check_hand_range
from service.formulations.checks.unused_fields import no_effect
from service.microemulsion.inputs.axes import read_axis
from service.microemulsion.inputs.sample import Sample
from service.simulators.eclipse import tables
from service.simulators.eclipse.keywords import TableFile, dimensions_needed, dimensions_of
from service.simulators.eclipse.tables import KG_PER_M3_PER_PERCENT, Table
from service.simulators.options import conditions_of, critical_micelle_wt_pct, optimum_of, salinity_sweep, title_of
from service.simulators.schemas import ExportRequest, PvtRegion, TableDimensions, TableMatch, Written
from service.wording.notices import Notice, distinct
from service.wording.terms import choice_in_words
from solvers.microemulsion.flash import flash

SALINITY_REACH = (0.1, 3.0)
MOST_SALINITIES = 200
# Prime numbers of steps, so that the check does not fall on the table's own rows.
CHECK_SALINITIES, CHECK_CONCENTRATIONS, CHECK_CONCENTRATIONS_OF_ONE_BRINE = 312, 212, 4002
# The worst point lies on a crease, so a finer grid goes round it.
CLOSER_LOOK = 41
TYPICAL_SHARE = 0.95
POOR_MATCH = 0.25


class Region(NamedTuple):
    """`salinities` are the table's columns, in the formulation's unit."""

    sample: Sample
    salinities: Floats
    table: Table


def export_tension(request: ExportRequest, sample: Sample) -> Written:
    critical_micelle = critical_micelle_wt_pct(request, sample)
    onset = KG_PER_M3_PER_PERCENT * critical_micelle
    if not (sample.system.recipe.oil_fraction > 0.0 and tables.own_concentration(sample.system) > onset):
        message = f"{request.format.upper()} needs oil, brine, and surfactant above its critical micelle concentration."
        raise InvalidInput(message, "formulation")
    regions = []
    for local in _in_each_region(request, sample):
        salinities = _salinity_nodes(request, local, onset) if request.format == "surfstes" else local.cell.salinity
        regions.append(Region(local, salinities, tables.tension_table(local, onset, salinities)))
    text, read_back, dimensions = _write(request, regions)
    checks = [_check_tension(region, table, onset) for region, table in zip(regions, read_back, strict=True)]
    match = _worst([match for match, _ in checks])
    has_one_phase = any(one_phase for _, one_phase in checks)
    losses = [*_tension_losses(request, sample, critical_micelle, has_one_phase), dimensions_needed(dimensions)]
    warnings = [notice for region in regions for notice in _warnings(region)] + _if_poor(match, sample)
    return Written(text, losses, distinct(warnings), table=match, tabdims=dimensions)


def export_viscosity(request: ExportRequest, sample: Sample) -> Written:
    if (viscosity := sample.system.viscosity) is None:
        raise InvalidInput("SURFVISC needs the formulation's viscosity constants.", "formulation.viscosity")
    regions = [
        Region(local, local.cell.salinity, tables.viscosity_table(local, viscosity))
        for local in _in_each_region(request, sample)
    ]
    text, read_back, dimensions = _write(request, regions)
    pairs = zip(regions, read_back, strict=True)
    match = _worst([_check_viscosity(region, table, viscosity) for region, table in pairs])
    losses = [
        "The viscosity is that of the solution without oil. " + _microemulsion_viscosity(request, sample),
        f"The constants do not follow a region's conditions. PVTW's viscosity should be {viscosity.water:g} cP.",
        dimensions_needed(dimensions),
    ]
    return Written(text, losses, sample.warnings(sample.cell), table=match, tabdims=dimensions)


def _check_tension(region: Region, table: Table, onset: float) -> tuple[TableMatch, bool]:
    """With whether the mixture is ever one phase."""
    sample, nodes = region.sample, region.salinities
    count = CHECK_CONCENTRATIONS if nodes.size > 1 else CHECK_CONCENTRATIONS_OF_ONE_BRINE
    concentrations = np.geomspace(onset, tables.highest_concentration(sample), count)
    salinities = np.union1d(np.linspace(nodes[0], nodes[-1], CHECK_SALINITIES), nodes)

    def errors_at(concentrations: Floats, salinities: Floats) -> Floats:
        true = tables.tensions_at(sample, concentrations, salinities)
        return np.abs(table.at(concentrations, tables.salts_of(sample, salinities)) / true - 1.0)

    everywhere = errors_at(concentrations, salinities)
    row, column = np.unravel_index(np.nanargmax(everywhere), everywhere.shape)
    concentrations, salinities = _around(concentrations, int(row)), _around(salinities, int(column))
    near_worst = errors_at(concentrations, salinities)
    row, column = np.unravel_index(np.nanargmax(near_worst), near_worst.shape)
    match = TableMatch(
        quantity="tension",
        largest_error=near_worst[row, column],
        typical_error=np.nanquantile(everywhere, TYPICAL_SHARE),
        at_salinity=salinities[column],
        at_concentration_kg_per_m3=concentrations[row],
    )
    return match, bool(np.isnan(everywhere).any())


def _around(grid: Floats, index: int) -> Floats:
    before = grid[max(index - 1, 0)]
    after = grid[min(index + 1, grid.size - 1)]
    return np.union1d(np.linspace(before, after, CLOSER_LOOK), grid[[index]])


def _check_viscosity(region: Region, table: Table, viscosity: Viscosity) -> TableMatch:
    concentrations = np.linspace(0.0, tables.highest_concentration(region.sample), CHECK_CONCENTRATIONS)
    true = tables.viscosities_at(region.sample, viscosity, concentrations)
    errors = np.abs(table.at(concentrations, np.zeros(1)) / true - 1.0)
    worst = concentrations[errors.argmax()]
    return TableMatch(quantity="viscosity", largest_error=errors.max(), at_concentration_kg_per_m3=worst)


def _worst(by_region: list[TableMatch]) -> TableMatch:
    index = int(np.argmax([match.largest_error for match in by_region]))
    return by_region[index].model_copy(update={"in_region": index + 1})


def _in_each_region(request: ExportRequest, sample: Sample) -> list[Sample]:
    samples = []
    for k, region in enumerate(request.pvt_regions or [PvtRegion()]):
        cell = sample.cell._replace(conditions=region.conditions.or_else(sample.cell.conditions))
        field = f"pvt_regions.{k}.salinity"
        if region.salinity is not None and request.format != "surfst":
            sample.notices.append(no_effect([field], f"the format is {request.format}"))
        elif region.salinity is not None:
            sample.notices.extend(check_salinity(region.salinity, sample.system.salinity_scale, field))
            cell = cell._replace(salinity=np.array([region.salinity]))
        elif request.format == "surfst" and not request.has_brine:
            raise InvalidInput(
                "Give salinity, or the brine's ion analysis.", field if request.pvt_regions else "salinity"
            )
        samples.append(sample._replace(cell=cell))
    return samples


def _salinity_nodes(request: ExportRequest, sample: Sample, onset: float) -> Floats:
    """Listed values are kept. In a range, the nodes go where the tension bends."""
    sweep = salinity_sweep(request, sample, *SALINITY_REACH)
    values = np.unique(sweep.steps(MOST_SALINITIES, "sweep"))
    read_axis(sweep, values, sample, "sweep")
    if values.size < 2 or not (np.diff(values) > 1e-6 * values[1:]).all():
        raise InvalidInput("SURFSTES needs two salinities or more, each apart from the next.", "sweep")
    if sweep.values is not None:
        return values
    return tables.choose_salinities(sample, onset, (values[0], values[-1]), optimum_of(sample), sweep.points)


def _write(request: ExportRequest, regions: list[Region]) -> tuple[str, list[Table], TableDimensions]:
    """The text, its tables as they read back, and its sizes."""
    file = TableFile(request.format.upper(), request.unit_system or "METRIC")
    written = [each.table for each in regions]
    notes = [_note(request, number, region) for number, region in enumerate(regions, start=1)]
    text = file.write(title_of(request, regions[0].sample), written, notes)
    return text, file.read(text), dimensions_of(written)


def _note(request: ExportRequest, number: int, region: Region) -> str:
    if request.pvt_regions is None:
        return ""
    unit = region.sample.system.salinity_scale.unit
    brine = f"{region.salinities[0]:.6g} {unit}" if request.format == "surfst" else ""
    return ", ".join(filter(None, (f"Region {number}", brine, conditions_of(region.sample))))


def _warnings(region: Region) -> list[Notice]:
    sample = region.sample
    cells = tables.cells_at(sample, region.table.concentrations[[-1]], region.salinities[[-1]])
    at_highest = sample.cell._replace(salinity=cells.salinity)
    beyond_hand = check_hand_range(sample.system, flash(sample.system, at_highest).salinity.item())
    own = sample.warnings(at_highest, is_exported=region.salinities.size > 1)
    return own + sample.prepared.notices_at(sample.system.state_in(cells)) + beyond_hand


def _if_poor(match: TableMatch, sample: Sample) -> list[Notice]:
    if match.largest_error <= POOR_MATCH:
        return []
    message = (
        f"Between its rows, region {match.in_region}'s tension is off by {match.largest_error:.0%} at "
        f"{match.at_concentration_kg_per_m3:.3g} kg/m³ and "
        f"{match.at_salinity:,.6g} {choice_in_words(sample.system.salinity_scale.unit)}. "
        f"Over {TYPICAL_SHARE:.0%} of the table it is within {match.typical_error:.0%}."
    )
    return [Notice(code="poor_match", message=message)]


def _tension_losses(request: ExportRequest, sample: Sample, critical_micelle: float, has_one_phase: bool) -> list[str]:
    held = "one salinity, oil fraction" if request.format == "surfst" else "one oil fraction"
    losses = [
        f"There is no microemulsion phase: a table holds the higher of its tensions, at {held}, temperature, pressure "
        "and oil. Co-solvents keep their proportion to the surfactant.",
        f"Below {critical_micelle:g} wt%, the tension is interpolated in its logarithm to the oil-water value. "
        "The reported error leaves that range out.",
    ]
    if sample.system.soap:
        losses.append(
            f"The soap is counted only from {critical_micelle:g} wt% of surfactant up. Soap alone would lower the "
            "tension, but the first row must be that of a waterflood, which makes none."
        )
    if sample.cell.hardness is not None and sample.cell.hardness.calcium_per_anion:
        losses.append("Calcium keeps its share of the salt, at every salinity and in every region.")
    if has_one_phase:
        losses.append("Where the mixture is one phase, the tension is that of the last concentration with two.")
    if request.format == "surfstes":
        losses += [
            "SURFSTES needs BRINE in RUNSPEC. Its nodes are of salt, as NaCl.",
            "No simulator has run SURFSTES, and the order within its table is not confirmed. Check it in your manual.",
        ]
    return losses


def _microemulsion_viscosity(request: ExportRequest, sample: Sample) -> str:
    salinity = sample.cell.salinity.item() if request.has_brine else optimum_of(sample)
    viscosity = flash(sample.system, sample.cell._replace(salinity=np.array([salinity]))).viscosities().item()
    unit = sample.system.salinity_scale.unit
    return f"The table cannot hold the microemulsion's, which is {viscosity:.3g} cP at {salinity:.6g} {unit}."
