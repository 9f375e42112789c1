"""A sheet's report and a fit's result, as tables in a terminal."""

from collections.abc import Iterable
from typing import Any

from rich.box import SIMPLE_HEAD
from rich.console import Console
from rich.table import Table
from rich.text import Text

from service.wording.codes import LEVELS
from service.wording.notices import Notice, at_level

DIAGRAM_VERDICTS = {
    True: "The model's diagram passed every check.",
    False: "The model's diagram is wrong: see the warnings.",
    None: "The model's diagram could not be checked in full.",
}


def plain(text: object) -> str:
    """Users' words, without the control characters that a terminal would obey."""
    return "".join(each if each.isprintable() else " " for each in str(text))


def print_report(console: Console, report: dict[str, Any], details: bool) -> None:
    if report.get("layout"):
        console.print(plain(f"Read with the layout {report['layout']!r}."))
    for table in report["tables"]:
        if len(report["tables"]) > 1:
            console.print(plain(f"Table at {table['cells']}" + (f" of {table['sheet']}" if table["sheet"] else "")))
        rows = ((each["heading"], each["read_as"] or "not used", each["unit"]) for each in table["columns"])
        _print_table(console, ("Column", "Read as", "Unit"), rows)
    for each in report["set_aside"]:
        of_sheet = f" of {each['sheet']}" if report["format"] == "thermoml" else ""
        console.print(plain(f"Row {each['row']}{of_sheet} set aside: {each['reason']}"))
    print_warnings(console, [each for each in report["warnings"] if each["code"] != "row_set_aside"], details)
    for each in report["questions"]:
        if each["blocking"]:
            console.print(plain(f"Question: {each['message']}"), style="red")


def print_result(console: Console, job: dict[str, Any], details: bool) -> None:
    result = job["result"]
    if result["ranking"]:
        rows = (
            (each["label"], each["parameter_count"], each["cross_validated_error"], each["error"])
            for each in result["ranking"]
        )
        _print_table(console, ("Model", "Parameters", "Cross-validated error", ""), rows)
    _print_fit(console, result, details)
    if result["all_at_interface"]:
        console.print("With all co-solvent at the interface:")
        _print_fit(console, result["all_at_interface"], details)
    console.print(f"Job {job['id']}")


def _print_fit(console: Console, fit: dict[str, Any], details: bool) -> None:
    parameters = (
        (name, each["value"], each["standard_error"], _interval(each)) for name, each in fit["parameters"].items()
    )
    _print_table(console, ("Parameter", "Value", "Standard error", "95 % interval"), parameters)
    if fit.get("campaign") and fit.get("optimum"):
        _print_campaign(console, fit["optimum"], fit["campaign"].get("bends", []))
    if window := fit.get("type_iii_range"):
        console.print(f"Type III from {_cell(window['lower']) or 'any salinity'} to {_cell(window['upper']) or 'any'}.")
    series = fit["statistics_by_series"] | {name: each for name, each in (fit["validation"] or {}).items() if each}
    rows = (
        (name, each["observations"], each["rmse"], each["aad_pct"], each["r_squared"]) for name, each in series.items()
    )
    _print_table(console, ("Series", "Points", "RMSE", "AAD %", "R²"), rows)
    if fit.get("tie_lines"):
        _print_tie_lines(console, fit["tie_lines"])
    print_warnings(console, fit["warnings"], details)


def _print_campaign(console: Console, optimum: dict[str, Any], bends: list[dict[str, Any]]) -> None:
    rows = [(name, each["value"], each["interval"]) for name, each in optimum.items()]
    rows += [
        (f"{each['description']} (%)", each["size_pct"], each["interval_pct"]) for each in bends if each["is_shown"]
    ]
    cells = ((name, value, " to ".join(map(_cell, ends or []))) for name, value, ends in rows)
    _print_table(console, ("The optimum, with bends", "Value", "95 % interval"), cells)


def _print_tie_lines(console: Console, summary: dict[str, Any]) -> None:
    if summary["rmsd_on_basis"] is not None:
        console.print(f"RMSD of both liquids: {summary['rmsd_on_basis']:.2g} in {summary['basis']} fraction.")
    console.print(DIAGRAM_VERDICTS[summary["diagram_check"]["is_right"]])
    if pairs := summary["aspen"]:
        names = [name for name in pairs[0] if any(pair[name] for pair in pairs)]
        console.print("For Aspen Plus, with T in K. Other coefficients are zero.")
        _print_table(console, names, ([_in_full(pair[name]) for name in names] for pair in pairs))


def _in_full(value: object) -> object:
    """Pair parameters are strongly correlated, so a copy needs more digits than a reader does."""
    return f"{value:.8g}" if isinstance(value, float) else value


def _interval(parameter: dict[str, Any]) -> str:
    if parameter["interval"]:
        return " to ".join(map(_cell, parameter["interval"]))
    limits = [f"{name} {_cell(parameter[name])}" for name in ("at_least", "at_most") if parameter.get(name)]
    return ", ".join([parameter["status"], *limits]).replace("_", " ")


def print_warnings(console: Console, warnings: list[dict[str, Any]], details: bool) -> None:
    """Doubts in full, and a count of the assumptions. An older server's warnings gain their levels here."""
    notices = [Notice.model_validate(each) for each in warnings]
    for doubt in at_level("doubt", notices):
        console.print(plain(f"Warning: {doubt.message}"), style="yellow")
    assumptions = at_level("assumption", notices)
    if details:
        for notice in (*assumptions, *at_level("note", notices)):
            console.print(plain(f"{notice.level.capitalize()}: {notice.message}"))
    elif assumptions:
        console.print(f"{LEVELS['assumption']} ({len(assumptions)}): see --details.")


def _print_table(console: Console, headings: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    table = Table(*headings, box=SIMPLE_HEAD)
    for column in table.columns:
        # A number that was cut short to fit the terminal would look like another number.
        column.overflow = "fold"
    for row in rows:
        table.add_row(*(Text(_cell(value)) for value in row))
    console.print(table)


def _cell(value: object) -> str:
    if value is None:
        return ""
    return f"{value:.5g}" if isinstance(value, float) else plain(value)
