"""Hand any formulation over to a simulator, and say what is lost on the way."""

import csv

import numpy as np

from models.arrays import Floats
from models.microemulsion.phases import PHASE_NAMES
from service.context import Context
from service.errors import InvalidInput
from service.files.csv_writer import to_csv
from service.formulations.checks.unused_fields import no_effect
from service.formulations.prepared import prepare
from service.microemulsion.inputs.axes import Sweep, read_axis
from service.microemulsion.inputs.sample import Sample, mix_sample
from service.microemulsion.scan import scan_sample
from service.simulators.eclipse.adsorption import export_adsorption
from service.simulators.eclipse.export import export_tension, export_viscosity
from service.simulators.hand_files import CHECK_POINTS, export_chem2d, export_hand
from service.simulators.options import salinity_sweep, title_of
from service.simulators.schemas import ExportRequest, ExportResult, Format, TableMatch, Written
from service.simulators.utchem.export import export_utchem
from service.wording.notices import Notice
from solvers.microemulsion.hand_match import Mixture

FILE_NAMES: dict[Format, str] = {
    "hand": "hand.json",
    "utchem": "utchem_phase.txt",
    "chem2d": "chem2d_phase.dat",
    "surfst": "surfst.inc",
    "surfstes": "surfstes.inc",
    "surfvisc": "surfvisc.inc",
    "surfads": "surfads.inc",
    "csv": "scan.csv",
}
ECLIPSE: tuple[Format, ...] = ("surfst", "surfstes", "surfvisc")
FORMATS_THAT_USE: dict[str, tuple[Format, ...]] = {
    "title": ("utchem", "chem2d", "surfads", *ECLIPSE),
    "sweep": ("hand", "utchem", "chem2d", "csv", "surfstes"),
    "unit_system": ("utchem", "surfads", *ECLIPSE),
    "critical_micelle_wt_pct": ("utchem", "surfst", "surfstes"),
    "pvt_regions": ECLIPSE,
    "match": ("hand", "utchem", "chem2d"),
    "adsorption": ("utchem", "surfads"),
    "drive_salinity": ("utchem",),
}
FORMATS_WITH_ONE_BRINE: tuple[Format, ...] = ("utchem", "surfst", "surfvisc", "surfads")


def export(request: ExportRequest, context: Context) -> ExportResult:
    swept = [] if request.format in FORMATS_WITH_ONE_BRINE else ["salinity"]
    sample = mix_sample(prepare(request, context.catalog()), request, swept, needs_salinity=False)
    if not (sample.cell.surfactant[0] > 1e-9 and sample.system.recipe.own_brine > 1e-9):
        raise InvalidInput("There is nothing to export without surfactant and brine.", "formulation.surfactants")
    sample.notices.extend(_unused_options(request))
    written = _write(request, sample, context)
    if sample.system.soap and request.format not in ("csv", "surfvisc", "surfads"):
        written.losses.append(
            "The file has no soap of its own. The soap that this oil fraction makes is built into its numbers."
        )
    return ExportResult(format=request.format, file_name=FILE_NAMES[request.format], **written._asdict())


def _write(request: ExportRequest, sample: Sample, context: Context) -> Written:
    if request.format == "surfads":
        return export_adsorption(request, sample)
    if request.format in ECLIPSE:
        return export_viscosity(request, sample) if request.format == "surfvisc" else export_tension(request, sample)
    sweep = salinity_sweep(request, sample)
    salinities = sweep.steps(context.settings.max_scan_points, "sweep")
    if request.format == "csv":
        return _export_csv(sample, sweep, salinities)
    read_axis(sweep, salinities, sample, "sweep")
    if request.format == "utchem":
        return export_utchem(request, sample, salinities, context.catalog())
    if request.format == "chem2d":
        return export_chem2d(sample, salinities, request.match or "volumes", title_of(request, sample))
    return export_hand(sample, salinities, request.match or "volumes")


def _unused_options(request: ExportRequest) -> list[Notice]:
    chosen = [name for name in FORMATS_THAT_USE if getattr(request, name) is not None]
    if request.unit_system == "METRIC":
        # Clients of release 0.1 send it whatever the format.
        chosen.remove("unit_system")
    unused = [name for name in chosen if request.format not in FORMATS_THAT_USE[name]]
    return [no_effect(unused, f"the format is {request.format}")] if unused else []


def _export_csv(sample: Sample, sweep: Sweep, salinities: Floats) -> Written:
    scanned = scan_sample(sample, sweep, salinities)
    text = to_csv(scanned.rows())
    columns = (f"salinity_{scanned.salinity_unit}", *PHASE_NAMES)
    rows = sorted([float(row[name]) for name in columns] for row in csv.DictReader(text.splitlines()))
    nodes, *volumes = np.array(rows).T
    checked = np.linspace(nodes[0], nodes[-1], CHECK_POINTS)
    true = Mixture(sample.system, sample.cell).flash(checked).split.volumes
    errors = np.abs([np.interp(checked, nodes, column) for column in volumes] - true).max(axis=0)
    match = TableMatch(quantity="volume_fraction", largest_error=errors.max(), at_salinity=checked[errors.argmax()])
    losses = ["The table holds for this oil fraction, dose, temperature and pressure only."]
    return Written(text, losses, scanned.warnings, table=match)
