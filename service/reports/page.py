"""Put a fit's report together, section by section."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from service.fitting.campaign.schema import CompletedCampaignFit
from service.fitting.comparison import Comparison
from service.fitting.options import FitOptions
from service.fitting.requests import kind_of
from service.fitting.results.fit import FitResult
from service.jobs.fits import FitJob, finished_result
from service.paths import value_at
from service.reports.blocks import Block, Bullets, Paragraph, Section, Table
from service.reports.labels import Labels
from service.reports.sections.campaign import campaign_findings, scan_blocks
from service.reports.sections.comparison import candidate_inputs, other_candidates, ranked_requests, ranking_blocks
from service.reports.sections.figures import figure_blocks
from service.reports.sections.findings import at_interface_blocks, result_blocks
from service.reports.sections.inputs import estimate_table, input_blocks
from service.reports.sections.measurements import measurement_tables
from service.reports.sections.repeat import computed_by, repeat_blocks
from service.reports.sections.sheets import left_out_scans, source_blocks
from service.reports.sections.tie_lines import tie_line_findings
from service.reports.sections.warnings import by_level, on_counting


def fit_report(job: FitJob) -> str:
    result = finished_result(job)
    request: FitOptions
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
    doubts, *lesser = by_level(result.warnings)
    sections = [
        Section(
            "Result", [*ranking, *result_blocks(result, labels), *at_interface_blocks(result.all_at_interface, labels)]
        ),
        Section("Warnings", _or_none([Bullets("", [*left_out, *doubts.items, *on_counting(job, result.warnings)])])),
        Section("Plots", figure_blocks(job.request, result)),
        Section("Estimates and assumptions", _assumptions(result, lesser, labels)),
        Section("The scans beside the model", campaign_findings(result.campaign, labels) if result.campaign else []),
        Section("Parameters to copy, and checks", tie_line_findings(result, labels)),
        Section("Inputs", inputs),
        *others,
        Section("Where the data came from", source_blocks(job.sources, result.warnings)),
        Section("Measurements and residuals", _measurements(request, result, labels)),
        Section("To repeat this fit", repeat_blocks(job, result)),
    ]
    return _template().render(job=job, kind=kind_of(job.request).title, computed_by=computed_by(job), sections=sections)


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


def _assumptions(result: FitResult, lesser: list[Bullets], labels: Labels) -> list[Block]:
    estimates: list[Table | Bullets] = [estimate_table(result.formulation, labels)] if result.formulation else []
    return _or_none([*estimates, *lesser])


def _or_none(blocks: list[Table | Bullets]) -> list[Block]:
    filled: list[Block] = [each for each in blocks if (each.rows if isinstance(each, Table) else each.items)]
    return filled or [Paragraph("None are on record.")]


def _measurements(request: FitOptions, result: FitResult, labels: Labels) -> list[Block]:
    sentences = (
        f"{labels.point}s are counted from 1 in the order in which they came, less any that were set aside, so a "
        "sheet's own numbers may differ.",
        labels.kind.of_measurements,
        "A residual is the measured value less the fitted one.",
        "A “!” marks a reading that disagrees with the fit. It was not left out.",
    )
    note = Paragraph(" ".join(filter(None, sentences)))
    if isinstance(request, CompletedCampaignFit):
        return [note, *scan_blocks(request, result, labels)]
    return [note, *measurement_tables(value_at(request, ("observations",)), result.residuals, result.tubes, labels)]
