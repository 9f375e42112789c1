"""What a tie-line fit adds to a report: its RMSD, the checks of its diagram, and parameters to copy."""

from collections.abc import Sequence

from service.fitting.results.fit import FitSummary
from service.fitting.results.tie_lines import FittedLine, TieLineSummary
from service.lle.activity_models.conventions import AspenPair, DechemaPair
from service.lle.parameters import PairParameters
from service.reports.blocks import Block, Bullets, Cell, Facts, Marked, Table, table_of
from service.reports.labels import Labels, path_of
from service.reports.numbers import as_given, number, to_place
from service.wording.terms import fields_in_words, listed, parameter_in_words

VERDICTS: dict[bool | None, Cell] = {
    True: "It passed every check.",
    False: Marked("It failed: the model has what the data do not show.", "flag"),
    None: Marked("It could not be checked in full.", "doubt"),
}
FLAGS = {
    "plait_point": "taken as the plait point",
    "does_not_sum": "does not sum to 1",
    "feed_off_line": "its feed is off the line",
    "crosses_others": "crosses other lines",
    "far_from_others": "far from the other lines",
}
CORRELATIONS = {"othmer_tobias": "Othmer-Tobias", "hand": "Hand"}
ASPEN_FORMS = {
    "nrtl": "τ = a + b/T + e ln T + f T, and α = c + d (T − 273.15).",
    "uniquac": "ln τ = a + b/T + c ln T + d T + e/T². These hold only with the r and q under Inputs.",
}
DECHEMA_FORMS = {"nrtl": "τ = A/T", "uniquac": "τ = exp(−A/T)"}
# In lower case they would be taken for Aspen's a.
DECHEMA_HEADINGS = {"aij": "Aij (K)", "aji": "Aji (K)", "alpha": "α"}


def headline(summary: TieLineSummary) -> Facts:
    rmsd = "" if summary.rmsd_on_basis is None else f"{number(summary.rmsd_on_basis, 2)} in {summary.basis} fraction"
    if rmsd and summary.basis != "mole":
        rmsd += f", and {number(summary.rmsd, 2)} in mole fraction"
    rows: list[tuple[str, Cell]] = [
        ("RMSD" if summary.triangles or summary.cloud_points else "RMSD of both liquids", rmsd),
        ("The whole diagram", VERDICTS[summary.diagram_check.is_right]),
        ("Pairs that split", _pairs(summary.diagram_check.split_pairs)),
        ("τ is given at", f"{as_given(kelvin)} K" if (kelvin := summary.reference_temperature_k) else ""),
    ]
    return Facts("", [row for row in rows if row[1]])


def tie_line_findings(fit: FitSummary, labels: Labels) -> list[Block]:
    if fit.tie_lines is None or fit.model is None:
        return []
    summary, check = fit.tie_lines, fit.tie_lines.diagram_check
    where = f", at {', '.join(map(as_given, check.temperatures_k))} K" if check.temperatures_k else ""
    blocks: list[Block] = [
        *_to_copy(summary, fit.model.type),
        Bullets("Before you copy them", _cautions(fit, summary, labels) if summary.aspen else []),
        Bullets(f"What the diagram was checked for{where}", check.checked),
        Bullets("Where it failed", [fields_in_words(fault.message) for fault in check.faults]),
        _lines(summary, labels.members),
        _triangles(summary, labels.members),
        _cloud_points(summary),
        _correlations(summary),
    ]
    for k, other in enumerate(summary.other_optima, start=1):
        title = f"Other optimum {k}, with an RMSD of {number(other.rmsd_on_basis or other.rmsd, 2)}"
        note = f"Pairs that split: {_pairs(other.split_pairs)}."
        if other.aspen:
            blocks.append(table_of(f"{title}, for Aspen Plus", _pair_records(other.aspen), note, text_columns=2))
        else:
            blocks.append(Bullets(title, [f"{note} Its parameters are kept with the fit."]))
    return blocks


def _cautions(fit: FitSummary, summary: TieLineSummary, labels: Labels) -> list[str]:
    cautions = []
    if len(summary.dechema) == 1:
        cautions.append("The data are at one temperature. How these forms move with temperature was not measured.")
    if names := [name for name, each in fit.parameters.items() if each.interval is None]:
        doubtful = [parameter_in_words(name, labels.members_in(path_of(name))) for name in names]
        cautions.append(f"The data did not determine {listed(doubtful)}. Such a value holds only with the others.")
    return cautions


def _to_copy(parameters: PairParameters, model: str) -> list[Table]:
    if not parameters.aspen:
        return []
    note = f"With T in K, {ASPEN_FORMS[model]} What is blank or not shown is zero."
    tables = [table_of("For Aspen Plus", _pair_records(parameters.aspen), note, text_columns=2)]
    records = [
        record | {"At (K)": as_given(dechema.temperature_k) if dechema.temperature_k else ""}
        for dechema in parameters.dechema
        for record in _pair_records(dechema.pairs)
    ]
    table = table_of("As DECHEMA prints them", records, f"A is in kelvin, so {DECHEMA_FORMS[model]}.", text_columns=2)
    return [*tables, table._replace(headings=[DECHEMA_HEADINGS.get(each, each) for each in table.headings])]


def _pair_records(pairs: Sequence[AspenPair | DechemaPair]) -> list[dict[str, Cell]]:
    """The numbers are to be pasted, so they have many digits and a plain minus."""
    records: list[dict[str, Cell]] = []
    for pair in pairs:
        numbers = {name: f"{value:.8g}" if value else "" for name, value in pair if not name.startswith("component")}
        records.append({"Component i": pair.component_i, "Component j": pair.component_j, **numbers})
    return records


def _lines(summary: TieLineSummary, components: Sequence[str]) -> Table:
    """Where there are several solutes, D and S are the first one's."""
    solute = next((k for k, name in enumerate(components) if name not in (summary.carrier, summary.solvent)), None)
    note = f"The extract is the liquid rich in {summary.solvent}, and the raffinate that rich in {summary.carrier}."
    if solute is not None:
        note += (
            f" D is the {summary.basis} fraction of {components[solute]} in the extract over that in the "
            f"raffinate, and the selectivity S is D over that of {summary.carrier}."
        )
    return table_of("Line by line", [_line(line, solute) for line in summary.lines], note, text_columns=2)


def _line(line: FittedLine, solute: int | None) -> dict[str, Cell]:
    remarks = "; ".join(FLAGS[flag] for flag in line.flags)
    record: dict[str, Cell] = {
        "Tie line": str(line.point + 1),
        "Remark": Marked(remarks, "flag") if remarks else "",
        "Temperature (K)": as_given(line.temperature_k),
        "RMSD": number(line.rmsd_on_basis or line.rmsd, 2),
    }
    measured, fitted = line.measured_extraction, line.fitted_extraction
    if solute is not None:
        record["D, measured"] = number(measured.distribution_coefficients[solute], 3)
        record["D, fitted"] = number(fitted.distribution_coefficients[solute], 3)
        record["S, measured"] = number(measured.selectivities[solute], 3)
        record["S, fitted"] = number(fitted.selectivities[solute], 3)
    return record


def _triangles(summary: TieLineSummary, components: Sequence[str]) -> Table:
    liquids = (f"Rich in {summary.carrier}", f"Rich in {summary.solvent}", "Middle")
    records: list[dict[str, Cell]] = []
    for triangle in summary.triangles:
        for liquid, measured, fitted in zip(liquids, triangle.measured, triangle.fitted, strict=True):
            record: dict[str, Cell] = {"Triangle": str(triangle.point + 1), "Liquid": liquid}
            record["Temperature (K)"] = as_given(triangle.temperature_k)
            for name, seen, found in zip(components, measured, fitted, strict=True):
                record |= {f"{name}, measured": to_place(seen, -4), f"{name}, fitted": to_place(found, -4)}
            records.append(record)
    return table_of("Three liquids", records, "In mole fractions.", text_columns=2)


def _cloud_points(summary: TieLineSummary) -> Table:
    records: list[dict[str, Cell]] = [
        {
            "Cloud point": str(each.point + 1),
            "Temperature (K)": as_given(each.temperature_k),
            "Distance": Marked("no binodal", "flag") if each.distance is None else to_place(each.distance, -4),
        }
        for each in summary.cloud_points
    ]
    note = f"The distance from the model's binodal is in {summary.basis} fractions, and is negative inside it."
    return table_of("Cloud points", records, note)


def _correlations(summary: TieLineSummary) -> Table:
    records = [
        {
            "Plot": CORRELATIONS[each.method],
            "Temperature (K)": as_given(each.temperature_k),
            "Lines": str(each.lines),
            "Intercept": to_place(each.intercept, -3),
            "Slope": to_place(each.slope, -3),
            "R²": to_place(each.r_squared, -4),
        }
        for each in summary.correlations
    ]
    return table_of("Checks of the data", records, "Both plots are in natural logarithms, and should be straight.")


def _pairs(pairs: list[list[str]]) -> str:
    return "; ".join(" with ".join(pair) for pair in pairs) or "none"
