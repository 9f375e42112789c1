"""What every fit finds: its parameters, and how well it fits."""

import math

from service.fitting.results.fit import FitSummary, FittedParameter, Statistics
from service.fitting.results.optimum import ScanCrossing
from service.formulations.holds_for import left_out_of
from service.formulations.schema import Surfactant
from service.reports.blocks import Block, Cell, Marked, Paragraph, Table, table_of
from service.reports.labels import Labels, path_of
from service.reports.numbers import as_given, number, to_place, with_interval
from service.reports.sections.tie_lines import headline
from service.reports.sections.warnings import by_level
from service.wording.terms import parameter_in_words

# Two parameters this closely correlated can trade one for the other.
TIED = 0.95
MOST_PAIRS = 6
# A chemist looks for these first.
LEADING = ("optimum_salinity", "optimum_solubilization_ratio")
OF_A_BLEND = ("characteristic_curvature", "own_ratio")
DOUBTS = {"at_bound": "stopped at a bound", "undetermined": "not determined"}
VALIDATIONS = {"leave_one_out": "Each point, left out of the fit", "hold_out": "Points held out of the fit"}


def result_blocks(fit: FitSummary, labels: Labels, caption: str = "") -> list[Block]:
    blocks: list[Block] = [parameter_table(fit, labels, caption), *_remarks(fit, labels)]
    if fit.crossing:
        blocks.insert(len(blocks) if fit.crossing.agrees_with_fit else 0, _crossing_table(fit.crossing, labels))
    if labels.kind.of_parameters:
        blocks.append(Paragraph(labels.kind.of_parameters))
    if fit.tie_lines:
        blocks.append(headline(fit.tie_lines))
    return [*blocks, _statistics_table(fit, labels)]


def other_fit_blocks(fit: FitSummary, labels: Labels, caption: str = "") -> list[Block]:
    """Of a fit that is shown beside the report's own."""
    return [*result_blocks(fit, labels, caption), *by_level(fit.warnings)]


def at_interface_blocks(fit: FitSummary | None, labels: Labels) -> list[Block]:
    return [] if fit is None else other_fit_blocks(fit, labels, "The same fit with all co-solvent at the interface")


def parameter_table(fit: FitSummary, labels: Labels, caption: str = "") -> Table:
    records = _optimum_records(fit, labels)
    anchor = _anchor(fit)
    for name in sorted(fit.parameters, key=lambda name: LEADING.index(name) if name in LEADING else len(LEADING)):
        parameter = fit.parameters[name]
        label = labels.words(path_of(name))
        if anchor and _is_of_a_blend(name):
            label += f" (relative to {anchor.name})"
        if fit.formulation and (left_out := left_out_of(name, fit.formulation)):
            label += f", {left_out}"
        value, interval = value_and_interval(parameter)
        records.append(
            {
                "Parameter": label,
                "Unit": labels.unit(path_of(name)),
                "Value": value,
                "95 % interval": interval,
                "Standard error": number(parameter.standard_error, 2),
            }
        )
    has_doubts = any(each.interval is None for each in fit.parameters.values())
    note = "A value in brackets is only where the search ended. Do not quote it as measured." if has_doubts else ""
    if fit.holds_for:
        note = f"These hold for {fit.holds_for}. {note}"
    if anchor:
        held = (("a Cc", anchor.characteristic_curvature), ("an own σ*", anchor.optimum_solubilization_ratio))
        values = " and ".join(f"{words} of {as_given(value)}" for words, value in held if value is not None)
        note += (
            f" A blend shows only how its surfactants differ. So {anchor.name} is held at {values}, which this fit did "
            "not measure. Only a difference in Cc, or a ratio of two σ*, has a meaning."
        )
    return table_of(caption, records, note.strip(), text_columns=2)


def _crossing_table(crossing: ScanCrossing, labels: Labels) -> Table:
    records: list[dict[str, Cell]] = []
    for name, shown in zip(LEADING, (crossing.salinity, crossing.solubilization_ratio), strict=True):
        value, interval = with_interval(shown.value, *shown.interval) if shown.interval else (number(shown.value), "")
        records.append(
            {"Figure": labels.words((name,)), "Unit": labels.unit((name,)), "Value": value, "95 % interval": interval}
        )
    note = "Read from smooth curves through the oil and water ratios, with no model. "
    note += "The fit agrees." if crossing.agrees_with_fit else "The fit below disagrees, so go by these."
    return table_of("Where the tubes' own curves cross", records, note, text_columns=2)


def _optimum_records(fit: FitSummary, labels: Labels) -> list[dict[str, Cell]]:
    """S* and σ* as the tubes show them, where the model's own leave out soap or calcium."""
    if fit.optimum is None or fit.formulation is None:
        return []
    records = []
    for name, shown in zip(LEADING, (fit.optimum.salinity, fit.optimum.solubilization_ratio), strict=True):
        if left_out_of(name, fit.formulation):
            cells: tuple[Cell, Cell] = (Marked(f"({number(shown.value)})", "doubt"), "")
            value, interval = with_interval(shown.value, *shown.interval) if shown.interval else cells
            records.append(
                {
                    "Parameter": labels.words((name,)),
                    "Unit": labels.unit((name,)),
                    "Value": value,
                    "95 % interval": interval,
                    "Standard error": "",
                }
            )
    return records


def _is_of_a_blend(name: str) -> bool:
    return len(path := path_of(name)) == 2 and path[0] in OF_A_BLEND


def _anchor(fit: FitSummary) -> Surfactant | None:
    """The surfactant that a campaign holds while it fits the others of a blend."""
    fitted = {path_of(name)[1] for name in fit.parameters if _is_of_a_blend(name)}
    if not (fitted and fit.formulation):
        return None
    return next((each for each in fit.formulation.surfactants if each.name not in fitted), None)


def value_and_interval(parameter: FittedParameter) -> tuple[Cell, Cell]:
    if parameter.interval is not None:
        return with_interval(parameter.value, *parameter.interval)
    limits = (("at least", parameter.at_least), ("at most", parameter.at_most))
    doubts = [DOUBTS[parameter.status], *(f"{words} {number(end, 3)}" for words, end in limits if end is not None)]
    return Marked(f"({number(parameter.value)})", "doubt"), Marked("; ".join(doubts), "doubt")


def _remarks(fit: FitSummary, labels: Labels) -> list[Block]:
    """What follows from the parameters, and which of them lean on each other."""
    sentences = []
    unit = labels.unit(("salinity",))
    if (limits := fit.type_iii_range) and limits.lower is not None:
        end = "upward" if limits.upper is None else f"to {number(limits.upper, 3)} {unit}"
        sentences.append(f"The fitted model has three phases (Type III) from {number(limits.lower, 3)} {unit} {end}.")
        made = [tube.salinity for tube in fit.tubes]
        if made and not min(made) <= limits.lower <= (limits.upper or math.inf) <= max(made):
            sentences.append("That reaches beyond the tubes that were made, so it is in part a prediction.")
    names = [parameter_in_words(name, labels.members_in(path_of(name))) for name in fit.parameters]
    tied = [
        f"{names[k]} with {names[j]}"
        for k, row in enumerate(fit.correlations)
        for j, correlation in enumerate(row)
        if j > k and abs(correlation or 0.0) > TIED
    ]
    if tied:
        pairs = "; ".join(tied) if len(tied) <= MOST_PAIRS else f"{len(tied)} pairs"
        sentences.append(
            f"Some parameters are correlated by more than {TIED} ({pairs}). Use them together, and unrounded."
        )
    return [Paragraph(" ".join(sentences))] if sentences else []


def _statistics_table(fit: FitSummary, labels: Labels) -> Table:
    records = [_statistics(labels.heading(path_of(series)), each) for series, each in fit.statistics_by_series.items()]
    records += [_statistics(VALIDATIONS[scheme], each) for scheme, each in fit.validation or () if each]
    note = (
        "RMSE is the root mean square of the residuals. AAD is the mean size of a residual, as a share of its "
        f"measurement. Degrees of freedom: {fit.degrees_of_freedom}."
    )
    return table_of("How closely it fits", records, note)


def _statistics(quantity: str, statistics: Statistics) -> dict[str, Cell]:
    return {
        "Quantity": quantity,
        "Readings": str(statistics.observations),
        "RMSE": number(statistics.rmse, 3),
        "AAD (%)": number(statistics.aad_pct, 3),
        "R²": "" if statistics.r_squared is None else to_place(statistics.r_squared, -3),
    }
