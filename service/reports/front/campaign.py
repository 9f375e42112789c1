"""The pages that follow a campaign's first: its scans, what moves its optimum, and its plots."""

from collections.abc import Container

from service.datasets.schemas import tube_labels
from service.fitting.campaign.own_scans import own_request
from service.fitting.campaign.schema import CompletedCampaignFit, CompletedScan
from service.fitting.results.campaign import Compared, ScanReport
from service.fitting.results.fit import FitResult
from service.formulations.holds_for import holds_for
from service.reports.blocks import Block, Bullets, Cell, Marked, Section, Table, table_of
from service.reports.labels import Labels
from service.reports.numbers import as_given, number
from service.reports.sections.findings import LEADING, parameter_table
from service.reports.sections.warnings import said_at
from service.wording.terms import listed

# These keep a large campaign to four pages. The appendix has the rest.
MOST_SCANS, MOST_PARAMETERS, MOST_DOUBTS = 30, 20, 6


def campaign_pages(request: CompletedCampaignFit, result: FitResult, plot: Block, labels: Labels) -> list[Section]:
    assert result.campaign is not None
    reports = result.campaign.scans
    slopes = {name: each for name, each in result.parameters.items() if name not in LEADING}
    parameters = parameter_table(result.model_copy(update={"parameters": slopes, "optimum": None}), labels)
    parameters = parameters._replace(headings=["Quantity", *parameters.headings[1:]])
    scans = _shortened(_scans(request, reports, labels), _most_doubtful_first(reports)[:MOST_SCANS])
    return [
        Section("The scans", [scans, _doubts(reports)]),
        Section("The model's other parameters", [_shortened(parameters, range(MOST_PARAMETERS))] if slopes else []),
        Section("The readings and the model", [plot]),
    ]


def _most_doubtful_first(reports: list[ScanReport]) -> list[int]:
    """The scans' positions. One that the first page names must not be among those that are cut."""

    def is_ordinary(position: int) -> tuple[bool, bool]:
        return not reports[position].disagrees, not said_at("doubt", reports[position].warnings)

    return sorted(range(len(reports)), key=is_ordinary)


def _shortened(table: Table, kept: Container[int]) -> Table:
    rows = [row for position, row in enumerate(table.rows) if position in kept]
    if (more := len(table.rows) - len(rows)) == 0:
        return table
    return table._replace(rows=rows, note=f"The appendix has {more} more. {table.note}")


def _scans(request: CompletedCampaignFit, reports: list[ScanReport], labels: Labels) -> Table:
    names = [each.name for each in request.formulation.chemicals]
    unit = labels.unit(("salinity",))
    records = [
        {
            "Scan": Marked(f"{report.name} (disagrees)", "flag") if report.disagrees else report.name,
            "Doses (wt%)": " / ".join(as_given(scan.wt_pct[name]) for name in names),
            "Brine, oil and conditions": report.holds_for or holds_for(own_request(request, scan).formulation),
            "Tubes left out": _left_out(scan, report),
            f"S* ({unit})": _own(report, report.optimum_salinity, "salinity"),
            "Model's S*": number(report.optimum_salinity.model, 3),
            "σ*": _own(report, report.optimum_solubilization_ratio, "solubilization_ratio"),
            "Model's σ*": number(report.optimum_solubilization_ratio.model, 3),
        }
        for scan, report in zip(request.scans, reports, strict=True)
    ]
    note = f"Doses are of {' / '.join(names)}. S* and σ* are from that scan alone; the model's are its straight trend."
    if any(report.crossing and not report.crossing.agrees_with_fit for report in reports):
        note += " A “†” marks where a scan's curves cross, which is given because its own fit disagrees."
    return table_of("", records, note, text_columns=4)


def _left_out(scan: CompletedScan, report: ScanReport) -> str:
    names = tube_labels(scan.observations)
    return listed([names[point] for point in report.bad_tubes])


def _own(report: ScanReport, compared: Compared, figure: str) -> Cell:
    if report.crossing and not report.crossing.agrees_with_fit:
        return Marked(f"{number(getattr(report.crossing, figure).value, 3)} †", "flag")
    return Marked("unknown", "doubt") if compared.own is None else number(compared.own, 3)


def _doubts(reports: list[ScanReport]) -> Bullets:
    doubts = [f"{report.name}: {doubt}" for report in reports for doubt in said_at("doubt", report.warnings)]
    if (more := len(doubts) - MOST_DOUBTS) > 0:
        doubts[MOST_DOUBTS:] = [f"The appendix has {more} more, each under its scan's readings."]
    return Bullets("Doubts about single scans", doubts)
