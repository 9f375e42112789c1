"""What was tested, in a few lines: the recipe, brine, oil and conditions, and the data."""

from collections.abc import Sequence
from typing import Any

from service.datasets.schemas import tube_labels
from service.fitting.campaign.schema import CompletedCampaignFit
from service.fitting.options import FitOptions
from service.fitting.results.fit import FitResult
from service.formulations.holds_for import oil_in_words, salts_in_words
from service.formulations.schema import Formulation
from service.jobs.sources import FitSource
from service.paths import value_at
from service.reports.blocks import Cell, Facts, Marked
from service.reports.labels import Labels
from service.reports.numbers import as_given, number
from service.reports.sections.inputs import estimate_table
from service.sheets.report import CAN_BE_KEPT
from service.wording.terms import capitalised, choice_in_words, counted, fields_in_words, listed

# The first page gives the range of each of these over the observations.
VARIED = ("salinity", "temperature_c", "temperature_k", "pressure_mpa", "eacn", "carbon_number")
MOST_SET_ASIDE = 2


def what_was_tested(request: FitOptions, result: FitResult, sources: Sequence[FitSource], labels: Labels) -> Facts:
    observations = value_at(request, ("observations",)) or []
    rows: dict[str, Cell] = {}
    if result.formulation:
        rows |= _mixture(result.formulation, labels)
    elif labels.members:
        rows["Components"] = ", ".join(labels.members)
    if name := value_at(request, ("surfactant", "name")):
        rows["Surfactant"] = name
    for field in VARIED:
        if values := [value for each in observations if (value := getattr(each, field, None)) is not None]:
            rows[labels.words((field,))] = _span(values, labels.unit((field,)))
    rows["Data"] = _count(request, observations, labels) + _origin(sources)
    if result.bad_tubes:
        names = tube_labels(observations)
        rows["Tubes left out"] = Marked(listed([names[point] for point in result.bad_tubes]), "flag")
    if set_aside := _set_aside(sources):
        rows["Set aside in the file"] = Marked(set_aside, "flag")
    rows["Model"] = _model(result, labels)
    return Facts("", [row for row in rows.items() if row[1]])


def _mixture(formulation: Formulation, labels: Labels) -> dict[str, Cell]:
    doses = " + ".join(f"{as_given(each.active_wt_pct)} wt% {each.name}" for each in formulation.chemicals)
    oil, celsius, pressure = formulation.oil, formulation.temperature_c, formulation.pressure_mpa
    named = oil_in_words(oil) if oil else "Not named"
    if oil and oil.name and oil.eacn is not None:
        named += f" (EACN {number(oil.eacn, 3)})"
    if formulation.soap and oil and oil.acid_number_mg_koh_per_g:
        named += f", acid number {_span([oil.acid_number_mg_koh_per_g], 'mg KOH/g')}"
    return {
        "Recipe": f"{doses}, as active matter in {choice_in_words(formulation.concentration_basis)}",
        "Brine": capitalised(salts_in_words(formulation, formulation.salinity_unit)),
        "Oil": named + (f", {100.0 * formulation.oil_fraction:.3g} % by volume" if labels.has_tubes else ""),
        "Temperature": "Not given" if celsius is None else _span([celsius], labels.unit(("temperature_c",))),
        "Pressure": "" if pressure is None else _span([pressure], labels.unit(("pressure_mpa",))),
    }


def _span(values: Sequence[float], unit: str) -> str:
    ends = dict.fromkeys(as_given(end(values)) for end in (min, max))
    return f"{' to '.join(ends)} {unit}".strip()


def _count(request: FitOptions, observations: Sequence[Any], labels: Labels) -> str:
    if isinstance(request, CompletedCampaignFit):
        tubes = sum(len(scan.observations) for scan in request.scans)
        return f"{counted(len(request.scans), 'scan')} with {counted(tubes, 'tube')}"
    return counted(len(observations), labels.kind.point_noun)


def _origin(sources: Sequence[FitSource]) -> str:
    names = [
        ((each.sheet.file_name if each.sheet else None) or each.name)
        + (" (edited since it was read)" if each.sheet and each.sheet.edited else "")
        for each in sources
        if each.posted_at == sources[0].posted_at
    ]
    return f", from {listed(list(dict.fromkeys(names)))}" if names else ""


def _set_aside(sources: Sequence[FitSource]) -> str:
    """Whoever signs should know of a tube that gelled, though it moves no figure."""
    reports = [each.sheet.report for each in sources if each.sheet and each.posted_at == sources[0].posted_at]
    told = [each.message for report in reports for each in report.warnings if each.code == "row_set_aside"]
    more = " The appendix has the others." if len(told) > MOST_SET_ASIDE else ""
    return " ".join(fields_in_words(each.removesuffix(CAN_BE_KEPT)) for each in told[:MOST_SET_ASIDE]) + more


def _model(result: FitResult, labels: Labels) -> str:
    model = result.formulation.model if result.formulation else result.model
    words = capitalised(choice_in_words(model.type)) if model else ""
    if result.formulation and (estimates := estimate_table(result.formulation, labels).rows):
        words += f", with {counted(len(estimates), 'estimate')}"
    return words
