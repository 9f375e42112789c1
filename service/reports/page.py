"""Put a fit's report together, section by section."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from service.fitting.campaign.schema import CampaignFit
from service.fitting.requests import Comparison, SingleFit
from service.fitting.results.fit import FitResult
from service.jobs.fits import FitJob, finished_result
from service.reports.blocks import Block, Bullets, Paragraph, Section, Table
from service.reports.labels import Labels
from service.reports.sections.campaign import campaign_findings, scan_blocks
from service.reports.sections.comparison import candidate_inputs, other_candidates, ranked_requests, ranking_blocks
from service.reports.sections.figures import figure_blocks
from service.reports.sections.findings import other_fit_blocks, result_blocks
from service.reports.sections.inputs import estimate_table, input_blocks
from service.reports.sections.measurements import measurement_tables
from service.reports.sections.repeat import computed_by, repeat_blocks
from service.reports.sections.sheets import left_out_scans, source_blocks
from service.reports.sections.tie_lines import tie_line_findings
from service.reports.sections.warnings import assumptions_of, doubts_of

TITLES = {
    "salinity_scan": "Fit of a salinity scan",
    "campaign": "Fit of a campaign of scans",
    "tie_lines": "Fit of tie lines",
    "comparison": "Comparison of models",
    "optimum_trend": "Fit of a trend in the optimum salinity",
    "binodal": "Fit of a binodal",
    "co2_tension": "Fit of paraffin-CO2 tensions",
}
BASES = {
    "tie_lines": "Compositions are mole fractions, unless marked. ",
    "binodal": "Compositions are volume fractions. ",
}


def fit_report(job: FitJob) -> str:
    result = finished_result(job)
    request: SingleFit | CampaignFit
    if isinstance(job.request, Comparison):
        # A comparison's result is that of its best candidate.
        request = ranked_requests(job.request, result)[0]
        ranking, others = ranking_blocks(job.request, result), other_candidates(job.request, result)
        inputs = candidate_inputs(job.request, request, result)
    else:
        request, ranking, others = job.request, [], []
        inputs = input_blocks(request, result)
    labels = Labels.of(request)
    left_out = left_out_scans(job.sources) if result.campaign else []
    sections = [
        Section("Result", [*ranking, *_result(result, labels)]),
        Section("Warnings", _or_none([Bullets("", left_out + doubts_of(result, labels))])),
        Section("Plots", figure_blocks(job.request, result)),
        Section("Estimates and assumptions", _assumptions(result, labels)),
        Section("The scans beside the model", campaign_findings(result.campaign, labels) if result.campaign else []),
        Section("Parameters to copy, and checks", tie_line_findings(result, labels)),
        Section("Inputs", inputs),
        *others,
        Section("Where the data came from", source_blocks(job.sources)),
        Section("Measurements and residuals", _measurements(request, result, labels)),
        Section("To repeat this fit", repeat_blocks(job, result)),
    ]
    return _template().render(job=job, kind=TITLES[job.type], computed_by=computed_by(job), sections=sections)


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment.get_template("fit.html")


def _result(result: FitResult, labels: Labels) -> list[Block]:
    blocks = result_blocks(result, labels)
    if result.all_at_interface:
        blocks += other_fit_blocks(result.all_at_interface, labels, "The same fit with all co-solvent at the interface")
    return blocks


def _assumptions(result: FitResult, labels: Labels) -> list[Block]:
    estimates: list[Table | Bullets] = [estimate_table(result.formulation, labels)] if result.formulation else []
    return _or_none([*estimates, Bullets("", assumptions_of(result, labels))])


def _or_none(blocks: list[Table | Bullets]) -> list[Block]:
    filled: list[Block] = [each for each in blocks if (each.rows if isinstance(each, Table) else each.items)]
    return filled or [Paragraph("None are on record.")]


def _measurements(request: SingleFit | CampaignFit, result: FitResult, labels: Labels) -> list[Block]:
    note = Paragraph(
        f"{labels.point}s are counted from 1 in the order in which they came, less any that were set aside, so a "
        f"sheet's own numbers may differ. {BASES.get(request.type, '')}A residual is the measured value less the "
        "fitted one. A “!” marks a reading that disagrees with the fit. It was not left out."
    )
    if isinstance(request, CampaignFit):
        return [note, *scan_blocks(request, result, labels)]
    return [note, *measurement_tables(request.observations or [], result.residuals, result.tubes, labels)]
