"""The store, on SQLite and on PostgreSQL."""

import csv
import io
import json
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from functools import partial

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from service.startup.seed import prepare_store
from service.store.backup import copy_rows
from service.store.database import Database
from service.store.tables import Base
from tests.support.calls import Api, example, formulation, problem_of
from tests.support.forked import ForkedServer
from tests.support.server import WINSOR, environment, wait_until
from tests.support.stores import RELEASES, released_file

COLLECTIONS = ("surfactants", "cosolvents", "oils", "formulations", "datasets", "fits")
# As docs/operations.md states.
STATED_WAIT_S = 20


def everything(api):
    listed = {name: api.get(name, limit=500)["items"] for name in COLLECTIONS}
    return listed | {"fits": [api.get(f"fits/{job['id']}") for job in listed["fits"]]}


def test_migrations_build_the_declared_tables(database_url):
    prepare_store(database := Database(database_url))
    with database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_servers_that_start_together_share_one_store(database_url, tmp_path):
    with ExitStack() as stack:
        servers = [stack.push(ForkedServer(tmp_path, database_url=database_url).launch()) for _ in range(3)]
        first, second, third = (Api(server.ready().client) for server in servers)
        request = {"formulation_id": "mu2017 FORMULATION 1", "salinity": 38000}
        before = second.post("microemulsion/flash", **request)

        read = first.client.get("/v1/surfactants/c15 18 ios")
        url, etag = f"/v1/surfactants/{read.json()['id']}", {"If-Match": read.headers["etag"]}
        with ThreadPoolExecutor(6) as pool:
            edits = pool.map(
                lambda k: servers[k % 3].client.put(url, json=read.json() | {"head_area_angstrom2": 70}, headers=etag),
                range(6),
            )
            assert sorted(edit.status_code for edit in edits) == [200, *[412] * 5]
        assert "head_area_angstrom2" not in third.get("surfactants/C15-18-IOS")["sources"]
        assert second.post("microemulsion/flash", **request)["phases"] != before["phases"]
        problem_of(first.client.delete(url, headers=etag), 412)

        name = "Robert'); DROP TABLE oils; -- 100%_é"
        created = first.client.post("/v1/oils", json={"name": name, "eacn": 9})
        assert second.client.get(created.headers["location"]).json()["name"] == name
        assert third.get("oils", search="%")["total"] == 1
        first.refused("oils", 409, name=name.upper())
        assert first.client.delete("/v1/oils/toluene").status_code == 204
        stored = everything(first)
    with ForkedServer(tmp_path, database_url=database_url, require_if_match=True) as restarted:
        assert everything(Api(restarted.client)) == stored
        problem_of(restarted.client.delete(url), 428)


def test_backup_and_restore(database_url, tmp_path):
    def winsor(command, url):
        return subprocess.run(
            [WINSOR, command, tmp_path / "backup.db"], env=environment(database_url=url), capture_output=True, text=True
        )

    elsewhere = f"sqlite:///{tmp_path / 'restored.db'}"
    with ForkedServer(tmp_path, database_url=elsewhere) as server:
        api = Api(server.client)
        api.post("oils", name="mine", eacn=1 / 3)
        for name in ("first name", "second name"):
            api.fit(**example("fits/length_with_and_without_partitioning"), name=name)
        stored = everything(api)
        assert [(job["name"], job["other_names"]) for job in stored["fits"]] == [("first name", ["second name"])]
        assert winsor("backup", elsewhere).returncode == 0
    assert winsor("restore", database_url).returncode == 0
    assert "in use" in winsor("restore", database_url).stderr
    (tmp_path / "backup.db").unlink()
    assert winsor("backup", database_url).returncode == 0
    with ExitStack() as stack:
        urls = (database_url, f"sqlite:///{tmp_path / 'backup.db'}")
        for server in [stack.push(ForkedServer(tmp_path, database_url=url).launch()) for url in urls]:
            assert everything(Api(server.ready().client)) == stored


def test_a_database_outage_gives_503_and_needs_no_restart(postgres, tmp_path):
    with ForkedServer(tmp_path, database_url=postgres.new_database()) as server:
        api, request = Api(server.client), {"formulation": formulation(), "salinity": 38000}
        expected = api.post("microemulsion/flash", **request)
        postgres.stop()
        try:
            api.refused("microemulsion/flash", 503, **request)
            for path in ("/health", "/v1/oils", "/v1/fits"):
                problem_of(server.client.get(path), 503)
        finally:
            postgres.start()
        assert api.post("microemulsion/flash", **request) == expected

        calls = [
            partial(server.client.post, "/v1/microemulsion/flash", json=request),
            partial(server.client.post, "/v1/oils", json={"name": "while frozen"}),
            partial(server.client.get, "/v1/fits"),
            partial(server.client.get, "/health"),
        ]
        # More than there are threads or connections, so that most must queue.
        with ThreadPoolExecutor(96) as pool, postgres.frozen():
            replies = [pool.submit(call) for call in calls * 24]
            assert not wait(replies, timeout=STATED_WAIT_S).not_done
        for reply in replies:
            problem_of(reply.result(), 503)
        wait_until(lambda: server.client.delete("/v1/oils/while frozen").status_code == 404)
        wait_until(lambda: server.client.get("/health").is_success)
        assert api.post("microemulsion/flash", **request) == expected
        assert api.fit(**example("fits/co2_tension"))["parameters"]


def contains(new, old):
    """Whether every stored value is still there. A later release may add fields, and partition coefficients."""
    if isinstance(old, dict):
        return all(
            key in new and (among if key == "partition_coefficients" else contains)(new[key], value)
            for key, value in old.items()
        )
    return len(new) == len(old) and all(map(contains, new, old)) if isinstance(old, list) else new == old


def among(new, old):
    """Each old item has a new one of its own, in the same order, since the first that matches is the one used."""
    remaining = iter(new)
    return all(any(contains(candidate, item) for candidate in remaining) for item in old)


@pytest.mark.parametrize("dump", RELEASES, ids=lambda path: path.stem)
def test_a_released_database_opens_whole(dump, database_url, tmp_path):
    with closing(sqlite3.connect(file := released_file(tmp_path / "winsor.db", dump))) as old:
        documents = {name: old.execute(f"SELECT id, document FROM {name}").fetchall() for name in COLLECTIONS[:-1]}
        jobs = old.execute("SELECT id, status, request, result FROM fit_jobs").fetchall()
    if database_url.startswith("postgresql"):
        # The copy has the release's schema, so it is the server that migrates it.
        copy_rows(Database(f"sqlite:///{file}"), Database(database_url))
    with ForkedServer(tmp_path, database_url=database_url) as server:
        api = Api(server.client)
        for name, rows in documents.items():
            assert rows and all(contains(api.get(f"{name}/{key}"), json.loads(document)) for key, document in rows)
        for key, status, request, result in jobs:
            job = api.finish({"id": key})
            assert contains(job["request"], json.loads(request))
            assert job["status"] == ("succeeded" if status == "queued" else status)
            assert result is None or contains(job["result"], json.loads(result))


def test_a_chemical_in_use_cannot_be_deleted_renamed_or_overwritten(api):
    oil = api.post("oils", name="crude in use", eacn=9)
    blend = {"blend": [{"name": "crude in use", "fraction": 1}]}
    saved = api.post("formulations", name="with the crude", formulation=formulation(oil=blend))
    url = f"/v1/oils/{oil['id']}"
    for refused in (
        api.client.delete(url),
        api.client.put(url, json=oil | {"name": "crude renamed"}),
        api.client.put(url, json=oil | {"eacn": None}),
    ):
        problem = problem_of(refused, 409)
        assert problem["code"] == "chemical_in_use" and "'with the crude'" in problem["detail"]
    assert api.get("oils/crude in use") == oil
    assert api.client.delete(f"/v1/formulations/{saved['id']}").status_code == 204
    assert api.client.delete(url).status_code == 204


def test_paging(api):
    whole = api.get("oils", limit=500)
    assert [
        item for offset in range(0, whole["total"], 7) for item in api.get("oils", limit=7, offset=offset)["items"]
    ] == whole["items"]
    problem_of(api.client.get("/v1/oils?limit=100000"), 422)


def test_every_seeded_value_has_a_source(context):
    for shelf in (context.catalog().surfactants, context.catalog().cosolvents, context.catalog().oils):
        for entry in shelf.entries:
            assert {name for name, value in entry if isinstance(value, float)} <= set(entry.sources)
            assert all(known.source for known in getattr(entry, "partition_coefficients", []))


@pytest.mark.parametrize("table", COLLECTIONS[:3])
def test_a_table_survives_csv_and_cannot_become_a_formula(api, table):
    names = ['=HYPERLINK("x")', "+1;=2", "'@a", "-b\nc"]
    for name in names:
        api.post(table, name=name, molar_mass_g_per_mol=123.456, notes=name)
    exported = api.client.get(f"/v1/{table}", headers={"Accept": "text/csv"})
    for row in csv.DictReader(io.StringIO(exported.text, newline="")):
        assert not row["name"].startswith(tuple("=+-@")) and not row["notes"].startswith(tuple("=+-@"))
    before = api.get(table, limit=500)["items"]
    for item in before:
        if item["name"] in names:
            api.client.delete(f"/v1/{table}/{item['id']}")
    imported = api.client.post(f"/v1/{table}/import", content=exported.content).json()
    assert (imported["created"], imported["updated"], imported["unchanged"]) == (4, 0, len(before) - 4)
    assert api.client.get(f"/v1/{table}", headers={"Accept": "text/csv"}).text == exported.text


def test_an_import_is_all_or_nothing_and_keeps_what_it_does_not_mention(api):
    def imported(rows, **options):
        return api.client.post("/v1/oils/import", params=options, content="Name;EACN\n" + rows)

    api.post("oils", name="import one", eacn=5, density_g_per_ml=0.8)
    assert "Row 3" in problem_of(imported("import two;7\nimport three;high\n"), 422)["detail"]
    problem_of(imported("import two;7\nimport one;6,5\n"), 409)
    assert api.get("oils", search="import")["total"] == 1
    assert imported("import two;7\nimport one;6,5\nTotal;13,5\n", overwrite=True).json()["created"] == 1
    assert [api.get("oils/import one")[name] for name in ("eacn", "density_g_per_ml")] == [6.5, 0.8]


@pytest.mark.parametrize(
    "footer",
    [
        *(f";{name};13" for name in ("Grand total", "Subtotal", "Totals:", "Total (2)", "Total (2 oils)")),
        ";Sum of EACN;13",
        *(f"0,07;{name};0,7" for name in ("Std. dev.", "SD", "Standard deviation", "Mean ± SD", "Range", "95% CI")),
        ";Mean of all oils;6",
        ";Weighted average;6",
        ";Note:;from the report",
        "\nSource: a lab",
    ],
)
def test_an_import_sets_aside_a_total_or_a_note_but_not_a_product_named_like_one(api, footer):
    sheet = f"Density;Name;EACN\n0,8;Total Azolla;7\n0,9;Max 100;6\n{footer}\n"
    reply = api.client.post("/v1/oils/import", content=sheet).json()
    assert reply["created"] + reply["unchanged"] == 2 and len(reply["report"]["set_aside"]) == 1


def test_another_columns_decimal_comma_does_not_shrink_a_molar_mass(api):
    def imported(masses):
        rows = [f"scale {k};{mass};1,02\n" for k, mass in enumerate(masses)]
        sheet = "Name;Molar mass;Density\n" + "".join(rows)
        return api.client.post("/v1/surfactants/import?on_question=report", content=sheet).json()

    asked = imported(["612", "1,250", "430"])
    assert asked["created"] == 0 and [each["code"] for each in asked["report"]["questions"]] == ["decimal_mark"]
    assert imported(["612", "512,250", "430"])["created"] == 3
    assert api.get("surfactants/scale 1")["molar_mass_g_per_mol"] == 512.25


def test_square_angstroms_are_read_in_a_windows_code_page(api):
    sheet = "Name,Head area (Å²)\nwindows head,62\n".encode("cp1252")
    assert api.client.post("/v1/surfactants/import", content=sheet).is_success
    assert api.get("surfactants/windows head")["head_area_angstrom2"] == 62
