"""Bring a store up to date: migrate it, offer it each published entry once, and renew those that nobody edited."""

import hashlib
import json
import time
from collections.abc import Iterator
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.catalog.entries import (
    COSOLVENTS,
    OILS,
    SURFACTANTS,
    ChemicalEntry,
    CosolventEntry,
    OilEntry,
    SurfactantEntry,
)
from service.data import read_text
from service.datasets.published import published_datasets
from service.datasets.saved import DATASETS
from service.formulations.saved import FORMULATIONS, FormulationEntry
from service.store.database import Database
from service.store.documents import Collection, Named, name_key
from service.store.migration import migrate
from service.store.outages import PAUSE_S, StoreLocked
from service.store.tables import SeedRow

# Another process may be migrating, which can take longer than a request should wait.
START_PATIENCE_S = 60.0


def prepare_store(database: Database) -> None:
    deadline = time.monotonic() + START_PATIENCE_S
    while True:
        try:
            return _migrate_and_seed(database)
        except StoreLocked:
            if time.monotonic() > deadline:
                raise
            time.sleep(PAUSE_S)


def _migrate_and_seed(database: Database) -> None:
    """One transaction under the writers' lock, so processes that start together migrate once."""
    with database.writing() as session:
        migrate(session)
        offered = {(seed.table_name, seed.name_key) for seed in session.scalars(select(SeedRow))}
        superseded = json.loads(read_text("catalog/superseded.json"))
        for collection, entry in _published():
            table_name = collection.table.__tablename__
            key = name_key(entry.name)
            if (table_name, key) not in offered:
                session.add(SeedRow(table_name=table_name, name_key=key))
                if collection.find(session, entry.name) is None and not _takes_an_alias(session, collection, entry):
                    collection.add(session, entry)
            elif earlier := superseded.get(table_name, {}).get(entry.name):
                row = collection.find(session, entry.name)
                if row is not None and digest(row.document) in earlier:
                    collection.replace(session, row, entry)


def _takes_an_alias(session: Session, collection: Collection[Any], entry: Named) -> bool:
    """A formulation that names a user's chemical by that alias would get the published one instead."""
    if not isinstance(entry, ChemicalEntry):
        return False
    documents = session.scalars(select(collection.table.document))
    aliases = {name_key(alias) for document in documents for alias in document.get("aliases", [])}
    return any(name_key(name) in aliases for name in (entry.name, *entry.aliases))


def digest(document: dict[str, Any]) -> str:
    """Tells an entry that is still as an earlier release published it from one that its user has changed."""
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()[:32]


def _published() -> Iterator[tuple[Collection[Any], Named]]:
    kinds: list[tuple[Collection[Any], type[Named]]] = [
        (SURFACTANTS, SurfactantEntry),
        (COSOLVENTS, CosolventEntry),
        (OILS, OilEntry),
        (FORMULATIONS, FormulationEntry),
    ]
    for collection, schema in kinds:
        for entry in json.loads(read_text(f"catalog/{collection.table.__tablename__}.json")):
            yield collection, schema.model_validate(entry)
    for dataset in published_datasets():
        yield DATASETS, dataset
