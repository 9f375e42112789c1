"""Refuse an edit to the catalog that would break a saved formulation, or change which chemical it means.

An edit is refused, in the transaction that would write it, if it would do any of these to a saved formulation:

- delete a chemical that it takes a value from, or drop a name or alias by which it finds one;
- give such a name to another chemical;
- add a chemical whose values would fill gaps in its own description, and change its answers;
- leave it unable to be flashed, give its HLD or start a fit, where it could.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from pydantic import ValidationError
from sqlalchemy import select
from sqlalchemy.orm import Session

from models.errors import InvalidState, NotConverged
from service.catalog.catalog import Catalog, Shelf
from service.catalog.entries import COSOLVENTS, OILS, SURFACTANTS
from service.errors import Conflict, InvalidInput
from service.formulations.completion import complete
from service.formulations.prepared import prepare_formulation
from service.formulations.saved import FormulationEntry
from service.formulations.schema import Formulation
from service.formulations.system import build_system
from service.store.database import Database
from service.store.documents import Collection, Named, name_key
from service.store.tables import FormulationRow
from solvers.microemulsion.salinity import deviation

# Each collection's shelf in a Catalog.
_SHELVES = {SURFACTANTS.table: "surfactants", COSOLVENTS.table: "cosolvents", OILS.table: "oils"}
# An error's detail is cut at 2,000 characters.
_ROOM_FOR_NAMES = 1200


class ChemicalInUse(Conflict):
    code = "chemical_in_use"


def protecting_formulations(collection: Collection[Any]) -> Collection[Any]:
    """The same collection. If it holds chemicals, each edit is first tried on the saved formulations."""
    return replace(collection, check=partial(_check_edit, collection)) if collection.table in _SHELVES else collection


class _WatchedShelf(Shelf[Any]):
    """Notes each name that is looked up. A co-solvent's coefficients name chemicals too, not only a formulation."""

    def __init__(self, entries: Iterable[Any]) -> None:
        super().__init__(entries)
        self.asked: set[str] = set()

    def get(self, name: str | None) -> Any:
        if name:
            self.asked.add(name)
        return super().get(name)


class _Names(NamedTuple):
    """All that most edits need to know of an entry. Whole entries are slow to load, and the writers' lock is held."""

    name: str
    aliases: list[str]
    keys: set[str]


# By each entry's id and version.
_Named: TypeAlias = dict[tuple[str, int], _Names]


def _named(collection: Collection[Any], session: Session) -> _Named:
    table = collection.table
    named = {}
    for entry_id, version, key, document in session.execute(
        select(table.id, table.version, table.name_key, table.document).order_by(table.name_key)
    ):
        aliases = document.get("aliases", [])
        named[entry_id, version] = _Names(document["name"], aliases, {key, *map(name_key, aliases)})
    return named


def _ambiguous_alias(old: _Named, new: _Named) -> str | None:
    """Why a new alias cannot stand. A name outranks an alias, but nothing ranks two aliases."""
    known = {(entry_id, name_key(alias)) for (entry_id, _), entry in old.items() for alias in entry.aliases}
    owners: dict[str, list[_Names]] = {}
    for entry in new.values():
        for key in entry.keys:
            owners.setdefault(key, []).append(entry)
    for (entry_id, _), entry in new.items():
        for alias in entry.aliases:
            others = [other.name for other in owners[name_key(alias)] if other is not entry]
            if others and (entry_id, name_key(alias)) not in known:
                return f"The alias {alias!r} of {entry.name!r} already names {others[0]!r}. Choose another."
    return None


def _touched_names(old: _Named, new: _Named) -> set[str]:
    """The keys of each edited entry's names, and those of any entry that shares a name with it."""
    entries = old | new
    names = {key for edited in old.keys() ^ new.keys() for key in entries[edited].keys}
    return {key for entry in entries.values() if entry.keys & names for key in entry.keys}


class _Edit:
    """The catalog before and after an edit that is not yet committed."""

    def __init__(self, collection: Collection[Any], database: Database, session: Session) -> None:
        # Only `session` sees the edit, and no other writer can run until it ends.
        self._old, self._new = Shelf(collection.all(database)), Shelf(collection.all_in(session))
        self._watched = _WatchedShelf(self._old.entries)
        self._before, self._after = Catalog(database, "before"), Catalog(database, "after")
        setattr(self._before, _SHELVES[collection.table], self._watched)
        setattr(self._after, _SHELVES[collection.table], self._new)
        names = [name for entry in (*self._old.entries, *self._new.entries) for name in (entry.name, *entry.aliases)]
        self._moves_a_name = any(map(self._changes_meaning, names)) or any(map(self._gains_meaning, names))

    def harm_to(self, formulation: Formulation) -> str | None:
        """Why the edit cannot stand. A use that failed before it, such as a flash that awaits a fit, is no reason."""
        for use in _USES:
            after = _attempt(use, formulation, self._after)
            if not (self._moves_a_name or isinstance(after, Exception)):
                continue
            self._watched.asked.clear()
            if isinstance(before := _attempt(use, formulation, self._before), Exception):
                continue
            if after != before and (lost := sorted(filter(self._changes_meaning, self._watched.asked))):
                return f"{lost[0]!r} would no longer name the same chemical. To rename it, keep that as an alias."
            if isinstance(after, Exception):
                return str(after)
            if (gained := sorted(filter(self._gains_meaning, self._watched.asked))) and _answers_differ(before, after):
                return f"{gained[0]!r} is described there, and would take other values from the catalog. Write them in."
        return None

    def _gains_meaning(self, name: str) -> bool:
        return self._old.get(name) is None and self._new.get(name) is not None

    def _changes_meaning(self, name: str) -> bool:
        old, new = self._old.get(name), self._new.get(name)
        return old is not None and (new is None or new.id != old.id)


def _check_edit(collection: Collection[Any], database: Database, session: Session, _: Sequence[Named]) -> None:
    with database.reading() as outside:
        old, new = _named(collection, outside), _named(collection, session)
    if reason := _ambiguous_alias(old, new):
        raise Conflict(reason, "aliases")
    touched = _touched_names(old, new)
    documents = session.scalars(select(FormulationRow.document).order_by(FormulationRow.name_key))
    at_risk = [each for each in documents if not touched.isdisjoint(_names_in(each["formulation"]))]
    if not at_risk:
        return
    edit = _Edit(collection, database, session)
    saved = map(FormulationEntry.model_validate, at_risk)
    harmed = {each.name: harm for each in saved if (harm := edit.harm_to(each.formulation))}
    if harmed:
        first, harm = next(iter(harmed.items()))
        raise ChemicalInUse(
            f"Nothing was changed, because saved formulations depend on this {collection.noun}: "
            f"{_listed(list(harmed))}. Edit or delete them first. In {first!r}: {harm}"
        )


def _answers_differ(before: Formulation, after: Formulation) -> bool:
    """Filling a gap is harmless, unless an estimate or a typical value stood in for it."""
    for old, new in zip(before.chemicals, after.chemicals, strict=True):
        if any(value is not None and value != getattr(new, name) for name, value in old if name != "estimates"):
            return True
    try:
        systems = [build_system(each, for_phases=False) for each in (before, after)]
        salinities = [grams / before.salinity_scale.roughly_grams for grams in (1.0, 2.0)]
        old_hld, new_hld = ([deviation(each, each.own_cell(salinity)) for salinity in salinities] for each in systems)
    except (InvalidInput, InvalidState):
        return False
    return not np.allclose(old_hld, new_hld)


def _for_fit(formulation: Formulation, catalog: Catalog) -> Formulation:
    return complete(formulation, catalog, [], "fit")


def _prepared(formulation: Formulation, catalog: Catalog, for_phases: bool) -> Formulation:
    prepared = prepare_formulation(formulation, catalog, for_phases)
    # A coefficient may be missed only when the formulation's own state is worked out.
    prepared.notices_in(prepared.system.own_cell())
    return prepared.formulation


_Use = Callable[[Formulation, Catalog], Formulation]
_USES: tuple[_Use, ...] = (partial(_prepared, for_phases=True), partial(_prepared, for_phases=False), _for_fit)


def _attempt(use: _Use, formulation: Formulation, catalog: Catalog) -> Formulation | Exception:
    try:
        return use(formulation, catalog)
    except (InvalidInput, InvalidState, NotConverged, ValidationError) as error:
        return error


def _names_in(value: object) -> Iterator[str]:
    """The key of every string in a stored document, since any field may name a chemical."""
    if isinstance(value, str):
        yield name_key(value)
    elif isinstance(value, dict):
        yield from _names_in(list(value.values()))
    elif isinstance(value, list):
        for item in value:
            yield from _names_in(item)


def _listed(names: list[str]) -> str:
    shown: list[str] = []
    for name in names:
        if shown and len(", ".join([*shown, repr(name)])) > _ROOM_FOR_NAMES:
            return f"{', '.join(shown)} and {len(names) - len(shown)} more"
        shown.append(repr(name))
    return ", ".join(shown)
