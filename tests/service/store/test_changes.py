"""The log of changes, keys, imports and pruning, on SQLite and on PostgreSQL."""

import json
from datetime import timedelta

import pytest
from sqlalchemy import select
from typer.testing import CliRunner

from service.catalog.entries import OILS, OilEntry
from service.cli.main import app
from service.errors import Conflict
from service.fitting.requests import FIT_REQUEST, complete_request, run_fit
from service.formulations.chemicals_in_use import ChemicalInUse, protecting_formulations
from service.formulations.saved import FORMULATIONS, FormulationEntry
from service.jobs import pruning
from service.startup.seed import prepare_store
from service.store import bulk, history, keys
from service.store.database import Database
from service.store.tables import FitJobRow, new_id, now
from tests.support.calls import formulation
from tests.support.stores import RELEASES, all_rows, released_file


@pytest.fixture
def database(database_url):
    prepare_store(database := Database(database_url))
    return database


def winsor(url, *arguments):
    return CliRunner().invoke(app, arguments, env={"WINSOR_DATABASE_URL": url})


def changes(database, collection, record=None):
    return history.page(database, 500, 0, collection, record, None).items


def test_a_refused_edit_leaves_nothing_in_the_log(database):
    OILS.create(database, OilEntry(name="crude", eacn=9))
    FORMULATIONS.create(database, FormulationEntry(name="uses it", formulation=formulation(oil={"name": "crude"})))
    before = all_rows(database)
    with pytest.raises(ChemicalInUse):
        protecting_formulations(OILS).delete(database, "crude", None)
    sheet = {"other": OilEntry(name="other"), "crude": OilEntry(name="crude", aliases=["toluene"])}
    with pytest.raises(Conflict, match="already names"):
        bulk.import_all(database, protecting_formulations(OILS), [], sheet, overwrite=True)
    assert all_rows(database) == before


def test_an_import_keeps_the_edits_made_while_it_was_worked_out(database):
    for name in ("edited", "deleted", "alike"):
        OILS.create(database, OilEntry(name=name, eacn=7 if name == "alike" else 1))
    with database.reading() as session:
        rows = OILS.rows_in(session)
    OILS.update(database, "edited", OilEntry(name="edited", eacn=2, api_gravity=30), None)
    OILS.update(database, "alike", OilEntry(name="alike", eacn=2), None)
    OILS.delete(database, "deleted", None)
    OILS.create(database, OilEntry(name="added", api_gravity=40))
    sheet = {name: OilEntry(name=name, eacn=7) for name in ("edited", "deleted", "alike", "added")}
    assert bulk.import_all(database, OILS, rows, sheet, overwrite=True) == (1, 3)
    stored = [OILS.read(database, name) for name in sheet]
    assert [(oil.eacn, oil.api_gravity, oil.version) for oil in stored] == [
        (7, 30, 3),
        (7, None, 1),
        (7, None, 3),
        (7, 40, 2),
    ]
    assert history.read_version(database, OILS, "edited", 2).eacn == 2


@pytest.mark.parametrize("dump", RELEASES, ids=lambda path: path.stem)
def test_a_record_from_a_release_keeps_its_version_from_before_the_log(dump, tmp_path):
    url = f"sqlite:///{released_file(tmp_path / 'old.db', dump)}"
    assert "earlier release" in winsor(url, "prune", "--older-than-days", "0", "--dry-run").output
    prepare_store(database := Database(url))
    old = OILS.read(database, "toluene")
    OILS.update(database, old.id, OilEntry(name="methylbenzene", eacn=2), None)
    assert changes(database, "oils", "toluene")[0].replaced_version == old.version
    assert history.read_version(database, OILS, "toluene", old.version) == old


def test_keys_are_kept_as_hashes_and_a_backup_holds_them_with_the_log(database_url, tmp_path, monkeypatch):
    monkeypatch.setattr(keys, "REFRESH_S", 0)
    assert "no Winsor store" in winsor(database_url, "keys", "list").output
    secret = winsor(database_url, "keys", "add", "lims").stdout.strip()
    assert "in use" in winsor(database_url, "keys", "add", "LIMS").output
    assert "letters" in winsor(database_url, "keys", "add", "no key").output
    assert "Did you mean 'lims'" in winsor(database_url, "keys", "revoke", "lim").output
    assert winsor(database_url, "keys", "revoke", "lims").exit_code == 0
    database = Database(database_url)
    assert keys.has_keys(database)
    assert winsor(database_url, "keys", "add", "lims", "--read-only").stdout.strip() != secret
    revoked, current = (listed := winsor(database_url, "keys", "list")).stdout.splitlines()
    assert "in use at that time" in listed.stderr
    assert "revoked" in revoked and "read-only" in current and "revoked" not in current
    logged = changes(database, "keys")
    assert [each.action for each in logged] == ["created", "revoked", "created"]
    assert all(each.changed_by.endswith(" (command)") for each in logged)

    OILS.delete(database, "toluene", None)
    file, copy = tmp_path / "backup.db", Database(copy_url := f"sqlite:///{tmp_path / 'copy.db'}")
    done, contents = winsor(database_url, "backup", str(file)).stdout.split(": ")
    assert done == f"Backed up {database.address} to {file}"
    assert contents.endswith(f"0 fits, 2 keys, {len(all_rows(database)['changes']):,} logged changes.\n")
    assert keys.hash_of(secret.encode()).encode() in file.read_bytes() and secret.encode() not in file.read_bytes()
    assert winsor(copy_url, "restore", str(file)).stdout == f"Restored {file} into {copy.address}: {contents}"
    assert all_rows(copy) == all_rows(database)
    assert history.read_version(copy, OILS, "toluene", 1).name == "toluene"


def test_prune_takes_only_old_unnamed_fits_that_nothing_uses(database, database_url):
    old = {"status": "succeeded", "finished_at": now() - timedelta(days=31)}
    kinds = {
        "old": old,
        "failed": old | {"status": "failed"},
        "recent": old | {"finished_at": now() - timedelta(days=29)},
        "named": old | {"name": "keep me"},
        "queued": {"status": "queued", "created_at": old["finished_at"]},
        "by id": old,
        "by notes": old,
    }
    ids = {kind: new_id() for kind in kinds}
    with database.writing() as session:
        for kind, columns in kinds.items():
            blank = {"type": "campaign", "model_version": 1, "request": {}, "warnings": []}
            session.add(FitJobRow(id=ids[kind], cache_key=kind, **blank, **columns))
    for name, link in {
        "a": {"fit_id": ids["by id"]},
        "b": {"notes": f"From the campaign fit {ids['by notes']}."},
    }.items():
        FORMULATIONS.create(database, FormulationEntry(name=name, formulation=formulation(), **link))

    before = all_rows(database)
    listed = winsor(database_url, "prune", "--older-than-days", "30", "--dry-run").stdout
    assert {kind for kind in kinds if ids[kind] in listed} == {"old", "failed"} and all_rows(database) == before
    assert winsor(database_url, "prune", "--older-than-days", "30").stdout == listed.replace("Would delete", "Deleted")
    with database.reading() as session:
        assert set(session.scalars(select(FitJobRow.cache_key))) == kinds.keys() - {"old", "failed"}
    assert {(each.record_id, each.action) for each in changes(database, "fits")} == {
        (ids[kind], "pruned") for kind in ("old", "failed")
    }


@pytest.mark.parametrize("dump", RELEASES[1:], ids=lambda path: path.stem)
def test_prune_keeps_a_released_fit_whose_formulation_was_saved_without_its_id(dump, tmp_path):
    prepare_store(database := Database(f"sqlite:///{released_file(tmp_path / 'old.db', dump)}"))
    with database.writing() as session:
        rows = session.scalars(select(FitJobRow).where(FitJobRow.status == "succeeded")).all()
        fitted = {row.id: row.result["formulation"] for row in rows if row.result.get("formulation")}
        comparisons = [row.id for row in rows if row.type == "comparison"]
        for row in rows:
            row.name = None
    for saved in FORMULATIONS.all(database):
        FORMULATIONS.delete(database, saved.id, None)

    def unused():
        return {fit.id for fit in pruning.prune(database, now() + timedelta(days=3650), dry_run=True)}

    everything = unused()
    assert len(fitted) >= 3 and everything >= fitted.keys()
    for job_id, saved in fitted.items():
        with database.writing() as session:
            FORMULATIONS.add(session, FormulationEntry(name="saved", formulation=saved))
        # A comparison's candidate may be the same fit as a job of its own.
        assert {job_id} <= everything - unused() <= {job_id, *comparisons}
        FORMULATIONS.delete(database, "saved", None)


def test_prune_tells_a_fitted_value_from_a_held_one(context, database):
    def stored_fit(**request):
        request |= {"dataset_id": "riazi2009-salinity-scan"}
        completed = complete_request(FIT_REQUEST.validate_python(request), context, [])
        result = run_fit(completed, lambda _: None).model_dump(mode="json")
        row = FitJobRow(id=new_id(), cache_key=new_id(), type=completed.type, model_version=1, warnings=[])
        row.request, row.result, row.status, row.finished_at = (
            completed.model_dump(mode="json"),
            result,
            "succeeded",
            now(),
        )
        with database.writing() as session:
            session.add(row)
            return row.id, result["formulation"]

    first, fitted = stored_fit(type="campaign", formulation_id="Mu 2017 TRS 10-410")
    second, _ = stored_fit(type="salinity_scan", formulation=fitted, parameters=["length_angstrom"])
    # Edited since, and with the 15 digits that a spreadsheet keeps.
    saved = json.loads(json.dumps(fitted), parse_float=lambda text: float(f"{float(text):.15g}"))
    saved["model"]["length_angstrom"] = 25.0
    FORMULATIONS.create(database, FormulationEntry(name="saved", formulation=saved))
    assert [fit.id for fit in pruning.prune(database, now(), dry_run=False)] == [second]
    FORMULATIONS.delete(database, "saved", None)
    assert [fit.id for fit in pruning.prune(database, now(), dry_run=False)] == [first]
