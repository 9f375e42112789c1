"""A backup is whole or absent, and a restore takes nothing else."""

import random
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from service.catalog.entries import OILS, OilEntry
from service.errors import Conflict, NotFound
from service.startup.seed import prepare_store
from service.store.backup import back_up, restore
from service.store.backup_file import BadBackup
from service.store.database import Database
from service.store.migration import migrate, schema_version
from tests.support.server import environment
from tests.support.stores import RELEASES, all_rows, released_file


def at(path):
    return Database(f"sqlite:///{path}")


def migrated(database):
    with database.writing() as session:
        migrate(session)
    return database


def files_in(folder):
    return {path.name: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.iterdir()}


@pytest.fixture(scope="module")
def whole(context, tmp_path_factory):
    back_up(context.database, path := tmp_path_factory.mktemp("whole") / "backup.db")
    return path


@pytest.fixture
def source(tmp_path):
    """A path in a folder of its own, with a name that is not safe in a URL."""
    (tmp_path / "source").mkdir()
    return tmp_path / "source" / "50%25 #1?.db"


def sql(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def edited(script):
    return lambda path, whole: sql(shutil.copy(whole, path), script)


def rewritten(change):
    return lambda path, whole: path.write_bytes(change(whole.read_bytes()))


def released(script):
    return lambda path, _: sql(released_file(path), script)


def interrupted(path, _):
    """As the first release left one: its rows are in the log, with no commit."""
    with closing(sqlite3.connect(writing := path.parent.parent / "writing.db", isolation_level=None)) as connection:
        connection.executescript("PRAGMA journal_mode=WAL; PRAGMA cache_size=1")
        connection.executescript(RELEASES[0].read_text(encoding="utf-8").rpartition("COMMIT")[0])
        for suffix in ("", "-wal", "-shm"):
            shutil.copy(f"{writing}{suffix}", f"{path}{suffix}")


BAD = {
    "empty": (rewritten(lambda _: b""), "is empty"),
    "text": (rewritten(lambda _: b"name,eacn\n" * 500), "not a Winsor backup"),
    "foreign": (lambda path, _: sql(path, "CREATE TABLE samples (x); INSERT INTO samples VALUES (1)"), "another"),
    "foreign with alembic": (lambda path, _: sql(path, "CREATE TABLE alembic_version (version_num)"), "another"),
    "interrupted": (interrupted, "interrupted"),
    "only a header": (rewritten(lambda data: data[:16]), "cut short"),
    "a byte short": (rewritten(lambda data: data[:-1]), "cut short"),
    "a page short": (rewritten(lambda data: data[:-4096]), "cut short"),
    "a page of zeros": (rewritten(lambda data: data[:40960] + bytes(4096) + data[45056:]), "damaged"),
    "one digit changed": (rewritten(lambda data: data.replace(b": 41000", b": 47000")), "checksum"),
    "a row lost": (edited("DELETE FROM oils WHERE name_key = 'toluene'"), "checksum"),
    "newer release": (edited("UPDATE backup_seal SET written_by = '99.0.0'"), "newer release"),
    "newer schema": (released("UPDATE alembic_version SET version_num = '999'"), "newer release"),
    "unsealed with a broken row": (released("UPDATE oils SET document = substr(document, 2)"), "damaged"),
    "unsealed with a table lost": (released("DROP TABLE oils"), "damaged"),
    "never seeded": (released("DELETE FROM seeds"), "no Winsor store"),
}


@pytest.mark.parametrize("kind", BAD)
def test_a_bad_source_is_refused_and_nothing_is_written(kind, whole, source, tmp_path):
    make, fault = BAD[kind]
    make(source, whole)
    before = files_in(source.parent)
    with pytest.raises(BadBackup) as refusal:
        restore(at(tmp_path / "new.db"), source)
    assert fault in refusal.value.message.removeprefix(str(source))
    assert files_in(source.parent) == before and not (tmp_path / "new.db").exists()


def test_a_flipped_bit_is_refused_or_harmless(whole, source, tmp_path):
    restore(reference := at(tmp_path / "reference.db"), whole)
    data, rng, refused = whole.read_bytes(), random.Random(0), 0
    for k in range(30):
        damaged = bytearray(data)
        damaged[rng.randrange(len(data))] ^= 1 << rng.randrange(8)
        source.write_bytes(damaged)
        try:
            restore(target := at(tmp_path / f"{k}.db"), source)
        except BadBackup:
            refused += 1
        else:
            assert all_rows(target) == all_rows(reference)
    assert refused


@pytest.mark.parametrize("dump", RELEASES, ids=lambda path: path.stem)
def test_a_released_backup_restores_whole_and_is_left_as_it_was(dump, database_url, source, tmp_path):
    before = files_in(released_file(source, dump).parent)
    restore(target := Database(database_url), source)
    assert files_in(source.parent) == before
    expected = all_rows(migrated(at(released_file(tmp_path / "reference.db", dump))))
    assert all_rows(target) == expected
    back_up(target, again := source.with_suffix(".again"))
    assert files_in(source.parent).keys() == {source.name, again.name}
    restore(third := at(tmp_path / "third.db"), again)
    assert all_rows(third) == expected


@pytest.mark.parametrize(("dump", "version"), [(RELEASES[0], "001"), (RELEASES[2], "002")], ids=["0.1", "0.2"])
def test_a_released_store_is_backed_up_before_its_upgrade_and_not_migrated(
    dump, version, database_url, source, tmp_path
):
    back_up(store := at(released_file(tmp_path / "store.db", dump)), source)
    with store.reading() as session:
        assert schema_version(session) == version
    restore(target := Database(database_url), source)
    assert all_rows(target) == all_rows(migrated(store))


def test_a_backup_that_became_a_store_restores_with_the_edits_in_its_log(whole, tmp_path):
    prepare_store(store := at(path := shutil.copy(whole, tmp_path / "store.db")))
    OILS.create(store, OilEntry(name="added later", eacn=7))
    restore(target := at(tmp_path / "new.db"), path)
    assert all_rows(target) == all_rows(store)


def test_a_backup_is_not_restored_into_itself(whole, tmp_path):
    before = files_in((path := shutil.copy(whole, tmp_path / "backup.db")).parent)
    with pytest.raises(Conflict, match="in use"):
        restore(at(path), path)
    assert files_in(tmp_path) == before


def test_a_backup_needs_a_current_store_and_a_free_name(context, whole, source, tmp_path):
    with pytest.raises(Conflict, match="exists"):
        back_up(context.database, whole)
    with pytest.raises(NotFound, match="no Winsor store"):
        back_up(at(tmp_path / "mistyped.db"), source)
    sql(newer := released_file(tmp_path / "newer.db"), "UPDATE alembic_version SET version_num = '999'")
    with pytest.raises(Conflict, match="999"):
        back_up(at(newer), source)
    assert not files_in(source.parent)


def back_up_after(preparation, store, path):
    code = f"import os, resource, sqlalchemy\n{preparation}\nfrom service.cli.main import app\napp()"
    variables = environment(database_url=f"sqlite:///{store}")
    return subprocess.run([sys.executable, "-c", code, "backup", path], env=variables, capture_output=True, text=True)


def test_a_killed_backup_leaves_no_file_of_its_name(source, tmp_path):
    killed_at_commit = "sqlalchemy.event.listen(sqlalchemy.Engine, 'commit', lambda _: os.kill(os.getpid(), 9))"
    done = back_up_after(killed_at_commit, released_file(tmp_path / "store.db"), source)
    assert done.returncode == -signal.SIGKILL
    assert [".partial-" in path.name for path in source.parent.iterdir()] == [True]


def test_a_backup_to_a_full_disk_says_so_and_leaves_nothing(source, tmp_path):
    limited = "resource.setrlimit(resource.RLIMIT_FSIZE, (65536, 65536))"
    done = back_up_after(limited, released_file(tmp_path / "store.db"), source)
    assert done.returncode == 1 and "disk is full" in done.stderr and len(done.stderr.splitlines()) == 1
    assert not files_in(source.parent)
