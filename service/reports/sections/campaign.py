"""What a campaign adds to a report: each scan beside the one model, and each scan's conditions and tubes."""

from service.fitting.campaign.schema import CompletedCampaignFit, CompletedScan
from service.fitting.results.campaign import Bend, CampaignSummary, Compared, ScanReport
from service.fitting.results.fit import FitResult
from service.reports.blocks import Block, Cell, Marked, Paragraph, Table, table_of
from service.reports.labels import Labels
from service.reports.numbers import number, to_place, with_interval
from service.reports.sections.inputs import facts
from service.reports.sections.measurements import measurement_tables
from service.reports.sections.warnings import by_level

OUTCOMES = ("optimum_salinity", "optimum_solubilization_ratio", "length_angstrom")
# The request, at the end of the report, has these for each scan's oil.
OIL_SIZES = {("oil", "molar_mass_g_per_mol"), ("oil", "density_g_per_ml"), ("oil", "blend_basis")}


def campaign_findings(summary: CampaignSummary, labels: Labels) -> list[Block]:
    blocks: list[Block] = [_beside_the_model(summary, outcome, labels) for outcome in OUTCOMES]
    blocks += _bends(summary.bends)
    if trend := summary.aqueous_stability:
        slopes = "; ".join(
            f"{number(100.0 * slope, 2)} % per " + ("kelvin" if name == "temperature_c" else f"wt% of {name}")
            for name, slope in trend.slopes.items()
        )
        text = (
            f"At the reference state the aqueous solution clouds at {number(trend.at_reference, 3)} "
            f"{labels.unit(('salinity',))}, with a scatter of {number(trend.scatter_pct, 2)} %."
        )
        blocks.append(Paragraph(text + (f" That limit moves by {slopes}." if slopes else "")))
    return blocks


def scan_blocks(request: CompletedCampaignFit, result: FitResult, labels: Labels) -> list[Block]:
    """Each scan's tubes, residuals, conditions and own warnings."""
    assert result.campaign is not None
    blocks: list[Block] = []
    for scan, report in zip(request.scans, result.campaign.scans, strict=True):
        residuals = [
            row.model_copy(update={"point": row.point - report.first_point})
            for row in result.residuals
            if row.scan == report.name
        ]
        first, *others = measurement_tables(scan.observations, residuals, [], report.bad_tubes, labels)
        blocks += [first._replace(caption=report.name, note=_conditions(scan, labels)), *others]
        blocks += by_level(report.warnings)
    return blocks


def _bends(bends: list[Bend]) -> list[Block]:
    allowed = "The optimum's interval, predictions and slugs allow for the bends that the scans cannot show."
    records: list[dict[str, Cell]] = []
    for bend in bends:
        if bend.is_shown:
            size, interval = with_interval(bend.size_pct, *bend.interval_pct)
            records.append({"Bend": bend.description, "Size (%)": size, "95 % interval": interval})
    if not records:
        return [Paragraph(f"The scans show no bend or interaction. {allowed}")] if bends else []
    note = (
        "A size is how far the ends of the scanned range lie above its middle, or what is added where two variables "
        f"are both at their highest. The parameters and the tables above are of the straight trend. {allowed}"
    )
    return [table_of("Bends that the scans show", records, note)]


def _conditions(scan: CompletedScan, labels: Labels) -> str:
    found = facts(scan, labels, without={"name", "observations"})
    return " · ".join(f"{fact.label}: {fact.cell}" for fact in found if fact.path not in OIL_SIZES)


def _beside_the_model(summary: CampaignSummary, outcome: str, labels: Labels) -> Table:
    records = [_record(report, getattr(report, outcome)) | _crossing(report, outcome) for report in summary.scans]
    note = "Each is for its own scan's brine, oil and conditions. "
    if (scatter := getattr(summary.scatter_pct, outcome)) is not None:
        note += f"Scans scatter about the straight trend by {number(scatter, 2)} %, beyond the noise of their tubes. "
    if (error := getattr(summary.left_out_error_pct, outcome)) is not None:
        note += f"A scan that is left out of the fit is predicted to {number(error, 2)} % (root mean square)."
    return table_of(f"{labels.heading((outcome,))}, scan by scan", records, note)


def _crossing(report: ScanReport, outcome: str) -> dict[str, Cell]:
    if (name := outcome.removeprefix("optimum_")) == outcome:
        return {}
    if (crossing := report.crossing) is None:
        return {"Its curves cross at": ""}
    value = number(getattr(crossing, name).value, 3)
    return {"Its curves cross at": value if crossing.agrees_with_fit else Marked(value, "doubt")}


def _record(report: ScanReport, compared: Compared) -> dict[str, Cell]:
    own: tuple[Cell, Cell] = (Marked("not determined", "doubt"), "")
    if compared.own is not None and compared.own_interval is not None:
        own = with_interval(compared.own, *compared.own_interval)
    error = compared.left_out_error_pct
    return {
        "Scan": Marked(f"{report.name} (disagrees)", "flag") if report.disagrees else report.name,
        "This scan alone": own[0],
        "95 % interval": own[1],
        "The model": number(compared.model, 3),
        "Predicted without it": number(compared.left_out, 3),
        "Off by (%)": "" if error is None else to_place(error, -1),
    }
