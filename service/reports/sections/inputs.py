"""What went into a fit. Fields are walked rather than listed, so that none can be missing from a report."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

from pydantic import BaseModel

from service.brine.analysis import IonAnalysis
from service.fitting.options import FitOptions, FreeParameter
from service.fitting.results.fit import FitSummary
from service.formulations.estimates import estimates_in_use
from service.formulations.schema import Cosolvent, Formulation, Surfactant
from service.formulations.undetermined import marks_in_use
from service.paths import Path
from service.reports.blocks import Block, Cell, Facts, Marked, Paragraph, SideBySide, Table
from service.reports.labels import Labels, Name, path_of
from service.reports.numbers import as_given
from service.wording.terms import choice_in_words

# These parts of a request have a fitted counterpart of the same name in the result.
FITTED_PARTS = {"model": "Model", "surfactant": "Surfactant", "coefficients": "Coefficients"}
SHOWN_ELSEWHERE = {
    "type",
    "name",
    "observations",
    "scans",
    "formulation",
    "components",
    "parameters",
    "held",
    *FITTED_PARTS,
}
TYPED_BY_USERS = ("name", "optimum_oil", "winsor_type", "solvent", "component_i", "component_j")


def input_blocks(request: FitOptions, fit: FitSummary | None) -> list[Block]:
    labels = Labels.of(request)
    groups: list[Facts] = []
    if formulation := getattr(request, "formulation", None):
        groups += _formulation(formulation, (fit.formulation if fit else None) or formulation, labels)
    for component in getattr(request, "components", None) or []:
        groups.append(_group(f"Component: {component.name}", facts(component, labels, without={"name"})))
    for field, caption in FITTED_PARTS.items():
        if given := getattr(request, field, None):
            groups.append(_group(caption, facts(given, labels, getattr(fit, field, None))))
    settings = facts(request, labels, without=SHOWN_ELSEWHERE)
    groups.append(_group("Settings of the fit", [*settings, *_bounds(request, labels)]))
    note = "Each value was held as it is here, unless it is marked as the start of the search."
    if formulation:
        note += " Doses are of active matter."
    return [Paragraph(f"{note} {labels.kind.of_inputs}".strip()), SideBySide(groups)]


def estimates_of(chemical: Surfactant | Cosolvent) -> dict[str, str]:
    """The origin of each property that is an estimate."""
    origins = {estimate.property: estimate.origin for estimate in estimates_in_use(chemical)}
    if isinstance(chemical, Cosolvent) and chemical.k_oil_eacn is not None:
        origins.setdefault("k_oil", "carried from one oil to another by the Dwarakanath-Pope correlation")
    return origins


def estimate_table(formulation: Formulation, labels: Labels) -> Table:
    rows: list[list[Cell]] = [
        [chemical.name, labels.words((field,)), Marked(_with_unit((field,), value, labels), "estimate"), origin]
        for chemical in formulation.chemicals
        for field, origin in estimates_of(chemical).items()
        if (value := getattr(chemical, field, None)) is not None
    ]
    note = "Nobody gave these values, and the intervals do not allow for errors in them."
    return Table("", ["Chemical", "Property", "Estimate", "Where it comes from"], rows, note, text_columns=4)


class Fact(NamedTuple):
    path: Path
    label: str
    cell: Cell


def facts(
    given: BaseModel, labels: Labels, fitted: BaseModel | None = None, without: Collection[str] = ()
) -> list[Fact]:
    """A value that `fitted` has changed was only the start of the search."""
    after = dict(leaves(fitted))
    found = []
    for path, value in leaves(given):
        if path[0] not in without:
            text = _with_unit(path, value, labels)
            is_held = after.get(path, value) == value
            found.append(Fact(path, labels.words(path), text if is_held else Marked(text, "start")))
    return found


def leaves(value: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    """Each single value inside it, with its path. A list of names counts as one value."""
    if isinstance(value, BaseModel):
        for field, item in _stored(value).items():
            if not (isinstance(value, IonAnalysis) and item == 0.0):
                yield from leaves(item, (*path, field))
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from leaves(item, (*path, Name(name)))
    elif isinstance(value, list) and value and all(isinstance(item, str) for item in value):
        yield path, Name(", ".join(value))
    elif isinstance(value, list):
        for position, item in enumerate(value):
            yield from leaves(item, (*path, position))
    elif value is not None:
        yield path, value


def _group(caption: str, found: Iterable[Fact]) -> Facts:
    """What it is, and how much of it there is, come first."""
    ordered = sorted(found, key=lambda fact: fact.path[0] not in ("name", "type", "wt_pct"))
    return Facts(caption, [(fact.label, fact.cell) for fact in ordered])


def _stored(model: BaseModel) -> dict[str, Any]:
    """Not the defaults of fields that were added after the fit was made, which had no part in it."""
    return {field: value for field, value in model if field in model.model_fields_set}


def _formulation(given: Formulation, fitted: Formulation, labels: Labels) -> list[Facts]:
    groups = [_chemical(before, after, labels) for before, after in zip(given.chemicals, fitted.chemicals, strict=True)]
    if given.oil:
        groups.append(_group("Oil", facts(given.oil, labels, fitted.oil, without={"blend_basis"})))
    rest = facts(given, labels, fitted, without={"surfactants", "cosolvents", "oil", "model"})
    model = facts(given.model, labels, fitted.model, without={"estimates"})
    return [*groups, _group("Conditions", rest), _group("Model", _with_estimates_marked(model, given))]


def _with_estimates_marked(model: list[Fact], formulation: Formulation) -> list[Fact]:
    """A held value may be one that an earlier fit did not determine."""
    doubtful = {path_of(mark.property) for mark in marks_in_use(formulation)}
    return [_as_estimate(fact) if fact.path in doubtful else fact for fact in model]


def _as_estimate(fact: Fact) -> Fact:
    """A start stays marked as a start."""
    return fact._replace(cell=Marked(fact.cell, "estimate")) if isinstance(fact.cell, str) else fact


def _chemical(given: Surfactant | Cosolvent, fitted: Surfactant | Cosolvent, labels: Labels) -> Facts:
    estimated = estimates_of(given)
    found = [
        _as_estimate(fact) if fact.path[0] in estimated else fact
        for fact in facts(given, labels, fitted, without={"name", "estimates"})
    ]
    return _group(f"{'Surfactant' if isinstance(given, Surfactant) else 'Co-solvent'}: {given.name}", found)


def _bounds(request: FitOptions, labels: Labels) -> Iterator[Fact]:
    for each in request.parameters or []:
        if isinstance(each, FreeParameter):
            path = path_of(each.name)
            for words, value in (("at least", each.lower), ("at most", each.upper), ("start", each.start)):
                if value is not None:
                    yield Fact(path, f"{labels.words(path)}: {words}", _with_unit(path, value, labels))


def value_text(path: Path, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return str(value)
    if isinstance(value, float):
        return as_given(value)
    return str(value) if isinstance(value, Name) or path[-1] in TYPED_BY_USERS else choice_in_words(str(value))


def _with_unit(path: Path, value: Any, labels: Labels) -> str:
    return f"{value_text(path, value)} {labels.unit(path) if isinstance(value, float) else ''}".strip()
