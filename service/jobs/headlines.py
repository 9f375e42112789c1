"""The figures by which a list tells fits apart. The database picks them out, so that no whole result is loaded."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from models.brine.salinity import SalinityUnit
from service.formulations.holds_for import left_out_of
from service.formulations.schema import Formulation
from service.schema import Result, as_typed
from service.store.tables import FitJobRow
from service.wording.notices import Notice, at_level, distinct

# Paths in a stored result. One that it lacks, as an earlier release's may, gives None.
PARTS = {
    "optimum": ("optimum",),
    "crossing": ("crossing",),
    "parameters": ("parameters",),
    "formulation": ("formulation",),
    "holds_for": ("holds_for",),
    "rmsd": ("tie_lines", "rmsd_on_basis"),
    "basis": ("tie_lines", "basis"),
    "aad_pct": ("statistics", "aad_pct"),
    "warnings": ("warnings",),
}


class FitHeadline(Result):
    """Each figure is null if this type of fit has none, or if its data leave it open."""

    optimum_salinity: float | None = None
    """This and the next are as the tubes show them. They are the `crossing`'s where the fit disagrees with that."""
    optimum_solubilization_ratio: float | None = None
    salinity_unit: SalinityUnit | None = None
    holds_for: str | None = None
    """What the optimum is the optimum of, in words: the brine, the oil and its share, and the conditions."""
    rmsd: float | None = None
    """Of tie lines, in the fractions that `basis` names."""
    basis: str | None = None
    aad_pct: float | None = None
    """The mean of |predicted / observed - 1|."""
    doubts: int = 0
    """How many of the result's warnings are doubts. Read those before you act on these figures."""


def headlines_of(session: Session, job_ids: Sequence[str]) -> dict[str, FitHeadline]:
    """Of those that have succeeded."""
    parts = [FitJobRow.result[path].label(name) for name, path in PARTS.items()]
    parts.append(FitJobRow.warnings.label("warnings_of_request"))
    succeeded = select(FitJobRow.id, *parts).where(FitJobRow.id.in_(job_ids), FitJobRow.status == "succeeded")
    return {row.id: _headline(row._asdict()) for row in session.execute(succeeded)}


def _headline(parts: dict[str, Any]) -> FitHeadline:
    warnings = [*(parts["warnings_of_request"] or []), *(parts["warnings"] or [])]
    doubts = distinct(at_level("doubt", map(Notice.model_validate, warnings)))
    # SQLite gives a bare number only 15 digits, and a store must answer alike on PostgreSQL.
    errors = {name: as_typed(parts[name], digits=15) for name in ("rmsd", "aad_pct") if parts[name] is not None}
    headline = FitHeadline(**errors, basis=parts["basis"], doubts=len(doubts))
    if parts["formulation"]:
        formulation = Formulation.model_validate(parts["formulation"])
        headline.optimum_salinity = _at_optimum("salinity", parts, formulation)
        headline.optimum_solubilization_ratio = _at_optimum("solubilization_ratio", parts, formulation)
        headline.salinity_unit = formulation.salinity_unit
        headline.holds_for = parts["holds_for"]
    return headline


def _at_optimum(quantity: str, parts: dict[str, Any], formulation: Formulation) -> float | None:
    name = f"optimum_{quantity}"
    crossing = parts["crossing"]
    if crossing and not crossing["agrees_with_fit"]:
        estimate = crossing[quantity]
    elif parts["optimum"]:
        estimate = parts["optimum"][quantity]
    else:
        estimate = None if left_out_of(name, formulation) else parts["parameters"].get(name)
    return estimate["value"] if estimate and estimate["interval"] else None
