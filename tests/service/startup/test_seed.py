"""Start-up renews what an earlier release published, and leaves alone what a user has made their own."""

import json

from service.catalog.catalog import Catalog
from service.catalog.entries import COSOLVENTS, OILS, SURFACTANTS, CosolventEntry
from service.data import read_text
from service.startup.seed import prepare_store
from service.store.backup import restore
from service.store.database import Database
from service.store.migration import migrate
from tests.support.stores import all_rows, released_file


def as_entry(record):
    return CosolventEntry.model_validate(record.model_dump(include=set(CosolventEntry.model_fields)))


def test_only_cosolvents_that_nobody_touched_are_renewed(database_url, context, tmp_path):
    restore(database := Database(database_url), released_file(tmp_path / "released.db"))
    edit = as_entry(COSOLVENTS.read(database, "SBA")).model_copy(update={"density_g_per_ml": 0.801})
    COSOLVENTS.update(database, "SBA", edit, None)
    for name in ("TBA", "IPA"):
        COSOLVENTS.delete(database, name, None)
    COSOLVENTS.create(database, CosolventEntry(name="IPA", density_g_per_ml=0.79))
    before = {record.name: record for record in COSOLVENTS.all(database)}

    prepare_store(database)

    after = {record.name: record for record in COSOLVENTS.all(database)}
    assert (after["SBA"], after["IPA"]) == (before["SBA"], before["IPA"]) and "TBA" not in after
    for name in ("IBA", "Phenol-2EO", "Phenol-4EO", "NBA", "1-pentanol", "TAA", "EGBE"):
        assert as_entry(after[name]) == as_entry(COSOLVENTS.read(context.database, name)) != as_entry(before[name])
        assert (after[name].id, after[name].version) == (before[name].id, before[name].version + 1)
    renewed = all_rows(database)
    prepare_store(database)
    assert all_rows(database) == renewed


def test_a_newly_published_chemical_takes_no_alias_from_a_users_own(tmp_path):
    database = Database(f"sqlite:///{released_file(tmp_path / 'winsor.db')}")
    with database.writing() as session:
        migrate(session)
    COSOLVENTS.create(database, CosolventEntry(name="EtOH, drum 3", aliases=["Ethanol"]))
    prepare_store(database)
    shelf = Catalog(database, "").cosolvents
    assert (shelf.get("ethanol").name, shelf.get("methanol").name) == ("EtOH, drum 3", "methanol")


def test_a_new_store_gets_every_published_chemical(context):
    for collection in (SURFACTANTS, COSOLVENTS, OILS):
        published = json.loads(read_text(f"catalog/{collection.table.__tablename__}.json"))
        assert {entry["name"] for entry in published} <= {entry.name for entry in collection.all(context.database)}
