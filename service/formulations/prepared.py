"""The path from a request to a System: choose the formulation, complete it from the catalog, then build it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Self

from pydantic import model_validator

from models.microemulsion.state import State
from service.catalog.catalog import Catalog
from service.formulations.checks.held_values import optimum_notices, partition_notices, ratio_notices
from service.formulations.checks.jumps import check_film_vanishes
from service.formulations.checks.plausibility import check_blend, check_conditions, check_formulation, check_trace
from service.formulations.checks.unknown_soap import unknown_soap_notices
from service.formulations.checks.unused_fields import unused_field_notices
from service.formulations.completion import Purpose, complete
from service.formulations.holds_for import holds_for
from service.formulations.saved import FORMULATIONS
from service.formulations.schema import Formulation
from service.formulations.system import build_system
from service.schema import Name, Schema, exactly_one
from service.wording.notices import Notice
from solvers.microemulsion.system import Cells, System


class FormulationRequest(Schema):
    formulation: Formulation | None = None
    formulation_id: Name | None = None
    """A saved formulation's id or name, in place of `formulation`."""

    @model_validator(mode="after")
    def _one_formulation(self) -> Self:
        exactly_one(self, "formulation", "formulation_id")
        return self

    def chosen(self, catalog: Catalog) -> Formulation:
        return self.formulation or FORMULATIONS.read(catalog.database, self.formulation_id or "").formulation


@dataclass(frozen=True)
class Prepared:
    """A completed formulation and its System. `notices` are those that hold at any state."""

    formulation: Formulation
    system: System
    notices: tuple[Notice, ...]
    for_phases: bool

    def notices_in(self, cells: Cells) -> list[Notice]:
        """All the formulation's warnings, for cells that were mixed from a recipe."""
        notices = self._own_notices if self.system.is_as_formulated(cells) else self._notices_in(cells)
        return notices + unknown_soap_notices(self.formulation, cells.oil, cells.wt_pct)

    @cached_property
    def holds_for(self) -> str:
        return holds_for(self.formulation)

    def notices_at(self, state: State) -> list[Notice]:
        notices = [*self.notices, *check_conditions(state.conditions), *optimum_notices(self.formulation, state)]
        if self.for_phases:
            notices += ratio_notices(self.formulation, state)
        if self.for_phases or self.formulation.salinity_follows_volumes:
            notices += partition_notices(self.formulation, state.conditions)
        return notices

    @cached_property
    def _own_notices(self) -> list[Notice]:
        return self._notices_in(self.system.own_cell())

    def _notices_in(self, cells: Cells) -> list[Notice]:
        assert cells.wt_pct is not None
        surfactant_wt_pct = cells.wt_pct[: len(self.formulation.surfactants)].sum(axis=0)
        traces = check_trace(self.system, surfactant_wt_pct) if self.for_phases else []
        jumps = check_film_vanishes(self.system, cells) if self.for_phases else []
        return self.notices_at(self.system.state_in(cells)) + traces + jumps


def prepare(request: FormulationRequest, catalog: Catalog, for_phases: bool = True) -> Prepared:
    """Without `for_phases` the result gives HLD alone, and needs no sizes or lengths."""
    inline = None if request.formulation is None else request.formulation.model_dump_json(exclude_unset=True)
    return _prepare_once(catalog, inline, request.formulation_id, for_phases)


def prepare_formulation(formulation: Formulation, catalog: Catalog, for_phases: bool = True) -> Prepared:
    notices: list[Notice] = []
    completed = check_and_complete(formulation, catalog, notices, "flash" if for_phases else "hld")
    return Prepared(completed, build_system(completed, for_phases), tuple(notices), for_phases)


def check_and_complete(sent: Formulation, catalog: Catalog, notices: list[Notice], purpose: Purpose) -> Formulation:
    notices += check_formulation(sent)
    completed = complete(sent, catalog, notices, purpose)
    notices += _as_supplied_notices(sent) + check_blend(completed) + unused_field_notices(sent, completed, catalog)
    return completed


def _as_supplied_notices(sent: Formulation) -> list[Notice]:
    doses = [
        f"{each.name!r} {each.active_wt_pct:.4g}" for each in sent.chemicals if each.active_pct not in (None, 100.0)
    ]
    message = (
        f"The doses were given as supplied. Everywhere else they are of active matter, in wt%: {', '.join(doses)}."
    )
    return [Notice(code="dosed_as_supplied", message=message)] if doses else []


@lru_cache(maxsize=512)
def _prepare_once(catalog: Catalog, inline: str | None, saved: str, for_phases: bool) -> Prepared:
    """A simulator sends one formulation many times. A new catalog revision is a new key."""
    if inline is None:
        return prepare_formulation(FORMULATIONS.read(catalog.database, saved).formulation, catalog, for_phases)
    return prepare_formulation(Formulation.model_validate_json(inline), catalog, for_phases)
