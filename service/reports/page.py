"""Put a fit's report together: a front to print and sign, and a folded appendix with all the rest."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from service.fitting.campaign.schema import CompletedCampaignFit
from service.fitting.comparison import Comparison
from service.fitting.options import FitOptions
from service.fitting.requests import kind_of
from service.fitting.results.fit import FitResult
from service.jobs.fits import FitJob, finished_result
from service.paths import value_at
from service.reports.blocks import Block, Bullets, Paragraph, Section
from service.reports.front.answer import answer_blocks
from service.reports.front.campaign import campaign_pages
from service.reports.front.tested import what_was_tested
from service.reports.labels import Labels
from service.reports.sections.campaign import campaign_findings, scan_blocks
from service.reports.sections.comparison import candidate_inputs, other_candidates, ranked_requests, ranking_blocks
from service.reports.sections.figures import figure_blocks
from service.reports.sections.findings import at_interface_blocks, result_blocks
from service.reports.sections.inputs import estimate_table, input_blocks
from service.reports.sections.measurements import how_to_read, measurement_tables
from service.reports.sections.repeat import computed_by, repeat_blocks
from service.reports.sections.sheets import left_out_scans, source_blocks
from service.reports.sections.tie_lines import tie_line_findings
from service.reports.sections.warnings import by_level, on_counting
from service.wording.notices import at_level

OF_THE_STRAIGHT_TREND = "These are of the straight trend. The first page's S* and σ* also allow for bends."


def fit_report(job: FitJob) -> str:
    result = finished_result(job)
    request: FitOptions
    if isinstance(job.request, Comparison):
        # A comparison's result is that of its best candidate.
        request = ranked_requests(job.request, result)[0]
        ranking = ranking_blocks(job.request, result)
        others = other_candidates(job.request, result)
        inputs = candidate_inputs(job.request, request, result)
    else:
        request = job.request
        ranking = []
        others = []
        inputs = input_blocks(request, result)
    labels = Labels.of(request)
    left_out = left_out_scans(job.sources) if result.campaign else []
    doubts, *lesser = by_level(result.warnings)
    plot, *other_plots = figure_blocks(job.request, result)
    overleaf = []
    if isinstance(request, CompletedCampaignFit):
        overleaf = campaign_pages(request, result, other_plots.pop(0), labels)
    in_full = [*result_blocks(result, labels), *at_interface_blocks(result.all_at_interface, labels)]
    if result.campaign and result.campaign.bends:
        in_full.insert(1, Paragraph(OF_THE_STRAIGHT_TREND))
    appendix = [
        Section("The result in full", in_full),
        Section("Plots", other_plots),
        Section("Estimates and assumptions", _assumptions(job, result, lesser, labels)),
        Section("The scans beside the model", campaign_findings(result.campaign, labels) if result.campaign else []),
        Section("Parameters to copy, and checks", tie_line_findings(result, labels)),
        Section("Inputs", inputs),
        *others,
        Section("Where the data came from", source_blocks(job.sources, result.warnings)),
        Section("Measurements and residuals", _measurements(request, result, labels)),
        Section("For a programmer: to repeat this fit", repeat_blocks(job, result)),
    ]
    return _template().render(
        job=job,
        kind=kind_of(job.request).title,
        computed_by=computed_by(job),
        tested=what_was_tested(request, result, job.sources, labels),
        result=Section("Result", [*ranking, *answer_blocks(result, labels)]),
        plot=plot,
        doubts=[*left_out, *doubts.items, *on_counting(job, at_level("doubt", result.warnings))],
        overleaf=overleaf,
        appendix=appendix,
    )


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


def _assumptions(job: FitJob, result: FitResult, lesser: list[Bullets], labels: Labels) -> list[Block]:
    blocks: list[Block] = [each for each in lesser if each.items]
    if result.formulation and (estimates := estimate_table(result.formulation, labels)).rows:
        blocks.insert(0, estimates)
    counting = on_counting(job, [each for each in result.warnings if each.level != "doubt"])
    return [*blocks, *map(Paragraph, counting)] or [Paragraph("None are on record.")]


def _measurements(request: FitOptions, result: FitResult, labels: Labels) -> list[Block]:
    if isinstance(request, CompletedCampaignFit):
        return [how_to_read(labels), *scan_blocks(request, result, labels)]
    observations = value_at(request, ("observations",))
    tables = measurement_tables(observations, result.residuals, result.tubes, result.bad_tubes, labels)
    return [how_to_read(labels), *tables]
