"""The figures that a reader acts on: a scan's or a campaign's optimum, or another fit's parameters."""

from service.fitting.results.fit import FitResult, FittedParameter
from service.fitting.results.optimum import OptimumValue, ScanCrossing
from service.formulations.holds_for import holds_for, left_out_of
from service.formulations.schema import Formulation
from service.reports.blocks import Block, Cell, Marked, Paragraph, Table
from service.reports.front.tension import follows_huh, huh_interval, tension_at_optimum
from service.reports.labels import Labels
from service.reports.numbers import number, with_interval
from service.reports.sections.findings import LEADING, parameter_table, value_and_interval
from service.reports.sections.tie_lines import headline

HEADINGS = ("Figure", "Unit", "Value", "95 % interval", "What it is")
SALINITY, RATIO = LEADING
MEANINGS = {SALINITY: "Oil and brine dissolve equally.", RATIO: "Oil dissolved per surfactant."}
NOT_DETERMINED = Marked("not determined", "doubt")
HELD = "held, not fitted"


def answer_blocks(result: FitResult, labels: Labels) -> list[Block]:
    if labels.has_tubes and result.formulation:
        optimum = _optimum_table(result, result.formulation, labels)
        if any(name in result.parameters for name in LEADING):
            return [optimum]
        # The optimum was held, so the fit was made for something else.
        return [optimum, parameter_table(result, labels)]
    blocks: list[Block] = [parameter_table(result, labels)]
    if labels.kind.of_parameters:
        blocks.append(Paragraph(labels.kind.of_parameters))
    if result.tie_lines:
        return [headline(result.tie_lines), *blocks]
    if (deviation := result.statistics.aad_pct) is not None:
        blocks.append(Paragraph(f"The fit misses a measurement by {number(deviation, 2)} % on average."))
    return blocks


def _optimum_table(result: FitResult, formulation: Formulation, labels: Labels) -> Table:
    crossing = result.crossing
    tension = tension_at_optimum(formulation)
    fitted = [*_fitted_rows(result, formulation, labels), *_tension_rows(result, formulation, tension, labels)]
    fitted += _type_iii_rows(result, labels) + _prediction_rows(result)
    if crossing is None:
        rows = fitted
    elif crossing.agrees_with_fit:
        rows = fitted + _crossing_rows(crossing, "A check, with no model. It agrees.", labels)
    else:
        rows = _crossing_rows(crossing, Marked("Go by this. It needs no model.", "flag"), labels)
        rows += _tension_at_crossing(result, formulation, tension, labels)
        rows += [[*row[:-1], "The model's, which disagrees."] for row in fitted]
    note = f"These hold for the recipe above, with {result.holds_for or holds_for(formulation)}."
    if result.campaign:
        note += " Each scan's own recipe, conditions and optimum follow this page."
    rows += _model_rows(result, formulation, labels)
    if any(isinstance(row[2], Marked) for row in rows):
        note += " Do not quote a value in brackets as measured."
    return Table("", HEADINGS, rows, note, text_columns=2, ends_in_words=True)


def _row(field: str, cells: tuple[Cell, Cell], meaning: Cell, labels: Labels, qualifier: str = "") -> list[Cell]:
    return [labels.words((field,)) + qualifier, labels.unit((field,)), *cells, meaning]


def _in_brackets(text: str) -> tuple[Cell, Cell]:
    return Marked(f"({text})", "doubt"), NOT_DETERMINED


def _is_settled(result: FitResult) -> bool:
    return all(each.interval is not None for each in result.parameters.values())


def _is_held(name: str, result: FitResult, formulation: Formulation) -> bool:
    return name not in result.parameters and getattr(formulation.model, name, None) is not None


def _figure(name: str, result: FitResult, formulation: Formulation) -> OptimumValue | None:
    """As the tubes show it. A fit from an earlier release may have only the model's parameter."""
    if result.optimum:
        return result.optimum.salinity if name == SALINITY else result.optimum.solubilization_ratio
    if left_out_of(name, formulation):
        return None
    if parameter := result.parameters.get(name):
        return OptimumValue(value=parameter.value, interval=parameter.interval)
    held = getattr(formulation.model, name, None)
    return None if held is None else OptimumValue(value=held, interval=None)


def _fitted_rows(result: FitResult, formulation: Formulation, labels: Labels) -> list[list[Cell]]:
    rows = []
    for name in LEADING:
        if (figure := _figure(name, result, formulation)) is None:
            continue
        cells: tuple[Cell, Cell] = _in_brackets(number(figure.value, 3))
        if figure.interval:
            cells = with_interval(figure.value, *figure.interval)
        elif _is_held(name, result, formulation):
            cells = number(figure.value), HELD
        elif (parameter := result.parameters.get(name)) and parameter.value == figure.value and not parameter.interval:
            # It may be limited on one side.
            cells = value_and_interval(parameter)
        rows.append(_row(name, cells, MEANINGS[name], labels))
    return rows


def _model_rows(result: FitResult, formulation: Formulation, labels: Labels) -> list[list[Cell]]:
    """The model's own S* and σ*, where they leave out soap, calcium or gas."""
    meaning = "For the model, not for mixing."
    return [
        _row(name, value_and_interval(result.parameters[name]), meaning, labels, f", {left_out}")
        for name in LEADING
        if name in result.parameters and (left_out := left_out_of(name, formulation))
    ]


def _crossing_rows(crossing: ScanCrossing, meaning: Cell, labels: Labels) -> list[list[Cell]]:
    rows = []
    for name in ("salinity", "solubilization_ratio"):
        shown = getattr(crossing, name)
        cells = with_interval(shown.value, *shown.interval) if shown.interval else (number(shown.value, 3), "")
        rows.append(_row(f"crossing_{name}", cells, meaning, labels))
    return rows


def _type_iii_rows(result: FitResult, labels: Labels) -> list[list[Cell]]:
    if (limits := result.type_iii_range) is None or limits.lower is None:
        return []
    text = f"{number(limits.lower, 3)} " + ("upward" if limits.upper is None else f"to {number(limits.upper, 3)}")
    made = [tube.salinity for tube in result.tubes]
    is_seen = not made or (limits.upper is not None and min(made) <= limits.lower and limits.upper <= max(made))
    meaning = "Three phases." if is_seen else "Reaches beyond the tubes."
    cells = (text, "") if _is_settled(result) else _in_brackets(text)
    return [[labels.words(("type_iii_range",)), labels.unit(("salinity",)), *cells, meaning]]


def _prediction_rows(result: FitResult) -> list[list[Cell]]:
    error = result.campaign.left_out_error_pct.optimum_salinity if result.campaign else None
    if error is None:
        return []
    return [["Error on a scan left out", "%", number(error, 2), "", "Typical miss in a predicted S*."]]


def _tension_rows(
    result: FitResult, formulation: Formulation, tension: float | None, labels: Labels
) -> list[list[Cell]]:
    if tension is None:
        return [_row("tension_at_optimum", ("", NOT_DETERMINED), "The model has no interface at S*.", labels)]
    constants = _tension_constants(result)
    ratio = _figure(RATIO, result, formulation)
    has_ratio = bool(ratio.interval or _is_held(RATIO, result, formulation)) if ratio else _is_settled(result)
    is_known = has_ratio and all(each.interval for each in constants)
    if constants or any("ift_" in row.series for row in result.residuals):
        meaning = "Fitted to measured tensions."
    else:
        meaning = "By Huh's rule; not measured." if follows_huh(formulation) else "Predicted; not measured."
    if not is_known:
        cells = _in_brackets(number(tension, 2))
    elif ratio and follows_huh(formulation):
        cells = _by_huh(tension, ratio, result)
    else:
        cells = number(tension, 2), ""
    return [_row("tension_at_optimum", cells, meaning, labels)]


def _tension_at_crossing(
    result: FitResult, formulation: Formulation, tension: float | None, labels: Labels
) -> list[list[Cell]]:
    """By Huh's rule the tension goes as 1 / σ*², so the fit's can be carried to the crossing."""
    if not (tension and result.crossing and result.optimum and follows_huh(formulation)):
        return []
    ratio = result.crossing.solubilization_ratio
    carried = tension * (result.optimum.solubilization_ratio.value / ratio.value) ** 2
    is_known = ratio.interval and all(each.interval for each in _tension_constants(result))
    cells = _by_huh(carried, ratio, result) if is_known else _in_brackets(number(carried, 2))
    unit = labels.unit(("tension_at_optimum",))
    return [["Tension where the curves cross", unit, *cells, "From that σ* by Huh's rule."]]


def _tension_constants(result: FitResult) -> list[FittedParameter]:
    return [each for name, each in result.parameters.items() if name.startswith("ift.")]


def _by_huh(tension: float, ratio: OptimumValue, result: FitResult) -> tuple[Cell, Cell]:
    lower, upper = huh_interval(tension, ratio, result)
    return number(tension, 2), (f"{number(lower, 2)} to {number(upper, 2)}" if lower < upper else HELD)
