"""The schema of UNIFAC, which predicts from the components' structures."""

from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field

from models.lle.mixture import Mixture
from models.lle.unifac import GroupedMixture, Terms, terms_of
from service.errors import InvalidInput
from service.lle.activity_models.base import ActivityModel, Surroundings
from service.lle.activity_models.calibration import Calibration
from service.lle.components import Component, Components
from service.lle.lookup.groups import TABLES, TableName, Unusable, grouped
from service.schema import Result
from service.wording.notices import Notice
from service.wording.terms import listed
from solvers.lle.calibrated import calibrated, weighted

# Beyond this E/T, a table's polynomials in T have left the temperatures of any liquid.
LARGEST_EXPONENT = 200.0


class DroppedTable(Result):
    table: TableName
    reason: str


class Tables(NamedTuple):
    used: dict[TableName, GroupedMixture]
    dropped: list[DroppedTable]

    @property
    def names(self) -> list[TableName]:
        return list(self.used)

    def terms(self, temperature_k: float) -> Terms:
        for name, table in self.used.items():
            if np.abs(table.energies_over_t(temperature_k)).max() > LARGEST_EXPONENT:
                message = f"The table {name} does not reach {temperature_k:g} K for these groups."
                raise InvalidInput(message, "temperature_k", temperature_k)
        return terms_of(list(self.used.values()), temperature_k)


class UnifacModel(ActivityModel):
    """A prediction from the molecules' groups. It knows nothing of salts or of surfactant films."""

    type: Literal["unifac"]
    tables: Annotated[list[TableName], Field(min_length=1, max_length=len(TABLES))] | None = None
    """The model is the mean of these. The default is all. One that lacks a group or a pair of groups is dropped.

    So is one in which the mixture has over 20 main groups.
    """
    calibration: Calibration | None = None
    """As a `tie_lines` fit returns it."""

    @property
    def lacks(self) -> str:
        return "UNIFAC's groups"

    def filled(self, components: Components, notices: list[Notice]) -> Self:
        if dropped := self.tables_for(components).dropped:
            message = " ".join(f"The table {each.table} was left out: it {each.reason}." for each in dropped)
            notices.append(Notice(code="tables_dropped", message=message))
        if surfactants := [each.name for each in components.each if each.is_surfactant]:
            message = (
                f"UNIFAC takes {listed(surfactants)} for a plain solvent. It knows nothing of micelles or films, "
                "so its error band does not hold. For a microemulsion, use HLD-NAC."
            )
            notices.append(Notice(code="film_ignored", message=message))
        return self

    def build(self, at: Surroundings) -> Mixture:
        tables = self.tables_for(at.components)
        terms = [tables.terms(at.temperature_k)]
        count = len(tables.used)
        mixture: Mixture = (
            calibrated(terms, self.calibration.position(tables.names, at.components)[None])
            if self.calibration
            else weighted(terms, np.full((1, count), 1.0 / count))
        )[0, 0]
        mixture.oil, mixture.water, mixture.surfactant = at.components.roles()
        return mixture

    def tables_for(self, components: Components) -> Tables:
        _refuse_ions(components)
        weights = self.calibration.table_weights if self.calibration else None
        if weights and self.tables and weights.keys() != set(self.tables):
            raise InvalidInput("The calibration weighs other tables than these. Leave tables out.", "model.tables")
        molecules = tuple(each.molecule for each in components.each)
        tried = {name: grouped(molecules, name) for name in TABLES if name in (weights or self.tables or TABLES)}
        used = {name: each for name, each in tried.items() if isinstance(each, GroupedMixture)}
        unusable = {name: each for name, each in tried.items() if isinstance(each, Unusable)}
        dropped = [DroppedTable(table=name, reason=_reason(each, components)) for name, each in unusable.items()]
        if weights and dropped:
            message = f"The calibration needs the table {dropped[0].table}, which {dropped[0].reason}."
            raise InvalidInput(message, "model.calibration.table_weights")
        if not used:
            by_reason = {each.reason: [own.table for own in dropped if own.reason == each.reason] for each in dropped}
            reasons = " ".join(f"{listed(names)}: {reason}." for reason, names in by_reason.items())
            message = f"No UNIFAC table can predict this mixture, so fit NRTL to measured tie lines. {reasons}"
            raise InvalidInput(message, "model.tables" if self.tables else "components")
        return Tables(used, dropped)


def _reason(unusable: Unusable, components: Components) -> str:
    names = listed([_as_matched(components.each[k]) for k in unusable.components])
    return f"{unusable.reason}, for {names}" if names else unusable.reason


def _as_matched(component: Component) -> str:
    identity = component.identity
    matched = [identity.matched_name, identity.smiles] if identity else []
    news = ", ".join(each for each in matched if each and each != component.name)
    return f"{component.name!r} ({news})" if news else repr(component.name)


def _refuse_ions(components: Components) -> None:
    for k, each in enumerate(components.each):
        if each.molecule.is_ionic or each.molecule.is_mixture:
            what = "an ion or a salt" if each.molecule.is_ionic else "more than one molecule"
            message = f"{_as_matched(each)} is {what}, and UNIFAC cannot predict for that."
            raise InvalidInput(message, f"components.{k}.name", each.name)
