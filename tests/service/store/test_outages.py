"""A store that is locked, frozen, full or oddly encoded says so in good time, and recovers unaided."""

import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress

import psycopg
import pytest
from sqlalchemy import event

from service.catalog.entries import OILS, OilEntry
from service.errors import Conflict, NotFound, StoreUnavailable
from service.startup.seed import prepare_store
from service.store.database import Database
from service.store.migration import migrate
from service.store.outages import StoreFull, StoreLocked
from tests.support.server import wait_until

LOCK_TIMEOUT_S = 0.6


def empty_store(url):
    database = Database(url, LOCK_TIMEOUT_S)
    with database.writing() as session:
        migrate(session)
    return database


def add_oil(database, name="oil", **properties):
    return OILS.create(database, OilEntry(name=name, **properties))


def once_recovered(work):
    def attempt():
        with suppress(StoreUnavailable):
            return work()

    return wait_until(attempt, 20)


def failures_of_a_queue(work):
    """Were each of these to wait out its own timeout, they would take 30 s."""
    started = time.monotonic()
    with ThreadPoolExecutor(2) as pool:
        failures = {type(future.exception()) for future in [pool.submit(work) for _ in range(100)]}
    assert time.monotonic() - started < 10
    return failures


def test_a_held_lock_refuses_writers_in_time_and_lets_readers_through(database_url):
    database = empty_store(database_url)
    with Database(database_url).writing():
        assert failures_of_a_queue(lambda: add_oil(database)) == {StoreLocked}
        assert database.revision() and OILS.all(database) == []
    assert once_recovered(lambda: add_oil(database)).name == "oil"


def test_a_locked_table_refuses_readers_in_time(postgres):
    database = empty_store(url := postgres.new_database())
    with psycopg.connect(url) as other:
        other.execute("LOCK TABLE revision")
        assert failures_of_a_queue(database.revision) == {StoreLocked}
    assert once_recovered(database.revision) == "empty"


def test_start_up_outwaits_a_lock(tmp_path):
    database = empty_store(url := f"sqlite:///{tmp_path / 'winsor.db'}")
    with ThreadPoolExecutor(1) as pool, Database(url).writing():
        starting = pool.submit(prepare_store, database)
        time.sleep(2 * LOCK_TIMEOUT_S)
        waited = not starting.done()
    assert waited and starting.exception() is None and OILS.all(database)


def test_a_server_that_freezes_within_a_transaction_is_given_up_on(postgres):
    database = empty_store(postgres.new_database())
    with ExitStack() as stack, pytest.raises(StoreUnavailable), database.writing() as session:
        OILS.add(session, OilEntry(name="never committed"))
        stack.enter_context(postgres.frozen())
        OILS.all_in(session)
    once_recovered(lambda: add_oil(database))
    assert [oil.name for oil in OILS.all(database)] == ["oil"]


def test_a_full_sqlite_disk_is_named_and_loses_nothing(tmp_path):
    database = empty_store(f"sqlite:///{tmp_path / 'winsor.db'}")

    def no_growth(connection, *_):
        connection.execute("PRAGMA max_page_count=1")

    event.listen(database.engine, "checkout", no_growth)
    added = []
    with pytest.raises(StoreFull, match="disk is full"):
        for k in range(50):
            added.append(add_oil(database, f"oil {k:02}", notes="x" * 1000))
    assert added and OILS.all(database) == added
    event.remove(database.engine, "checkout", no_growth)
    database.engine.dispose()
    assert once_recovered(lambda: add_oil(database, notes="x" * 2000))


def test_a_full_postgresql_disk_is_named(postgres):
    database = empty_store(url := postgres.new_database())
    with psycopg.connect(url) as other:
        # PostgreSQL has no limit on size, so a trigger raises the error that a full disk does.
        other.execute("CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END'")
        other.execute("CREATE TRIGGER no_room BEFORE INSERT ON oils EXECUTE FUNCTION no_room()")
    with pytest.raises(StoreFull, match="disk is full"):
        add_oil(database)


def test_a_file_that_is_no_database_is_named(tmp_path):
    (tmp_path / "winsor.db").write_text("name,eacn\n" * 500)
    with pytest.raises(StoreUnavailable, match="not a database"):
        prepare_store(Database(f"sqlite:///{tmp_path / 'winsor.db'}"))


def test_a_sql_ascii_database_works(postgres):
    prepare_store(database := Database(postgres.new_database("SQL_ASCII")))
    created = add_oil(database, "Нефть é 油", notes="σ* at 25 °C 🛢\x01")
    assert OILS.read(database, "нефть É 油") == created
    assert OILS.page(database, 10, 0, "油").items == [created]
    with pytest.raises(NotFound, match="Did you mean 'Нефть é 油'"):
        OILS.read(database, "Нефт é 油")


def test_a_latin1_database_names_what_it_cannot_hold(postgres):
    database = empty_store(postgres.new_database("LATIN1"))
    created = add_oil(database, "pétrole", notes="σ*")
    assert OILS.read(database, "pétrole") == created
    with pytest.raises(Conflict, match="encoding"):
        add_oil(database, "油")
    with pytest.raises(NotFound):
        OILS.read(database, "petrol")


def test_the_revision_shows_each_edit_at_once_on_any_thread(database_url):
    reader, writer = empty_store(database_url), Database(database_url)
    seen = {reader.revision()}
    with ThreadPoolExecutor(4) as pool:
        for k in range(20):
            add_oil(writer, f"oil {k}")
            (revision,) = set(pool.map(lambda _: reader.revision(), range(8)))
            assert revision not in seen
            seen.add(revision)


def test_reading_the_revision_keeps_no_snapshot_and_no_log(tmp_path):
    database = empty_store(f"sqlite:///{tmp_path / 'winsor.db'}")
    database.revision()
    add_oil(database)
    with closing(sqlite3.connect(tmp_path / "winsor.db")) as other:
        assert other.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone() == (0, 0, 0)
    database.engine.dispose()
    assert [path.name for path in tmp_path.iterdir()] == ["winsor.db"]
