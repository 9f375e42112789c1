"""Named keys and the log of changes, as an operator and a caller see them."""

from api.access import Access
from api.keyring import Keyring
from api.problems import Refusal
from service.settings import Settings
from service.startup.seed import prepare_store
from service.store import keys
from service.store.database import Database
from tests.support.calls import Api, example, formulation, problem_of
from tests.support.forked import ForkedServer
from tests.support.server import ROOT, wait_until

SETTING = "a key from the settings"


def test_a_lab_can_tell_who_changed_a_chemical(database_url, tmp_path):
    with ForkedServer(tmp_path, database_url=database_url, write_keys=SETTING) as server:
        client, api, database = server.client, Api(server.client), Database(database_url)
        lims = {"X-API-Key": keys.add(database, "lims", may_write=True)}
        client.headers["X-API-Key"] = keys.add(database, "auditor", may_write=False)
        wait_until(lambda: client.get("/v1/oils").is_success, 5)

        first = client.post("/v1/oils", json={"name": "crude a/b", "eacn": 9}, headers=lims).json()
        url = f"/v1/oils/{first['id']}"
        problem_of(client.delete(url), 403)
        edited = first | {"name": "crude c", "eacn": 10}
        second = client.put(url, json=edited, headers={"X-API-Key": SETTING, "X-Request-ID": "ticket-7"}).json()
        problem_of(client.put(url, json=edited, headers=lims), 412)
        sheet = client.post("/v1/oils/import?overwrite=true", content="name,eacn\ncrude c,11\n", headers=lims)
        third = api.get("oils/crude c")
        assert client.delete(url, headers=lims).status_code == 204

        changes = api.get("history", collection="oils", record="Crude A/B")["items"][::-1]
        assert [(c["action"], c["changed_by"], c["replaced_version"], c["changed_fields"]) for c in changes] == [
            ("created", "lims", None, None),
            ("updated", "WINSOR_WRITE_KEYS #1", 1, ["eacn", "name"]),
            ("updated", "lims", 2, ["eacn"]),
            ("deleted", "lims", 3, None),
        ]
        assert [change["request_id"] for change in changes[1:3]] == ["ticket-7", sheet.headers["x-request-id"]]
        for change, record in zip(changes, (first, second, third), strict=False):
            assert change["changed_at"] == record["updated_at"]
            for key in (first["id"], "crude c"):
                assert api.get(f"oils/{key}", version=record["version"]) == record
        assert [api.get("history", changed_by=name)["total"] for name in ("lims", "LIMS", "lim")] == [3, 3, 0]
        for missing in (url, f"{url}?version=4", "/v1/oils/never?version=1", "/v1/history?record=never"):
            problem_of(client.get(missing), 404)
        problem_of(client.get("/v1/history?collection=oil"), 422)

        restored = client.post("/v1/oils", json=second, headers=lims).json()
        assert restored == api.get("oils/crude c") == second | {"version": 5, "updated_at": restored["updated_at"]}
        latest = api.get("history", record=first["id"])["items"][0]
        assert (latest["action"], latest["replaced_version"]) == ("restored", None)
        assert api.get("oils/crude c", version=3) == third
        problem_of(client.get(f"{url}?version=4"), 404)
        problem_of(client.post("/v1/oils", json=second, headers=lims), 409)
        copy = client.post("/v1/oils", json=second | {"name": "a copy"}, headers=lims).json()
        assert copy["id"] != first["id"] and copy["version"] == 1

        job = client.post("/v1/fits", json=example("fits/co2_tension"), headers=lims).json()
        assert job["requested_by"] == api.get("fits")["items"][0]["requested_by"] == "lims"
        keys.revoke(database, "lims")
        wait_until(lambda: client.get("/v1/oils", headers=lims).status_code == 401, 5)


def test_neither_an_outage_nor_revoking_the_last_key_opens_a_server(tmp_path):
    def status(key=""):
        try:
            access.check({b"host": b"localhost", b"x-api-key": key.encode()}, "write")
        except Refusal as refusal:
            return refusal.status
        return 200

    (ready := tmp_path / "ready").mkdir()
    prepare_store(database := Database(f"sqlite:///{ready / 'winsor.db'}"))
    key = keys.add(database, "only", may_write=True)
    database.engine.dispose()
    database, settings = Database(f"sqlite:///{tmp_path / 'mounted/winsor.db'}"), Settings()
    access = Access(settings, keyring := Keyring(database, settings))
    keyring.start()
    try:
        assert (status(), status(key)) == (503, 503)
        ready.rename(tmp_path / "mounted")
        wait_until(lambda: (status(), status(key)) == (401, 200), 10)
        keys.revoke(database, "only")
        wait_until(lambda: (status(), status(key)) == (401, 401), 10)
    finally:
        keyring.stop()


def test_an_edit_of_a_fit_honours_if_match(api):
    client = api.client
    posted = client.post("/v1/fits", json=example("fits/co2_tension") | {"seed": 412})
    url = posted.headers["location"]
    read = client.get(url, params={"wait_s": 60})
    assert read.json()["status"] == "succeeded"
    assert client.get(url, headers={"If-None-Match": read.headers["etag"]}).status_code == 304
    # Whoever saw it unfinished does not know of the result that would be lost.
    problem_of(client.delete(url, headers={"If-Match": posted.headers["etag"]}), 412)

    seen = {"If-Match": read.headers["etag"]}
    renamed = client.patch(url, json={"name": "mine"}, headers=seen)
    problem_of(client.patch(url, json={"name": "theirs"}, headers=seen), 412)
    problem_of(client.post(f"{url}/cancel", headers=seen), 412)
    problem_of(client.delete(url, headers=seen), 412)
    assert client.patch(url, json={"name": "mine"}, headers={"If-Match": renamed.headers["etag"]}).is_success
    # The workbench makes the tag from a listed job.
    for job, status in ((read.json(), 412), (renamed.json(), 204)):
        assert client.delete(url, headers={"If-Match": '"{id}.{version}"'.format(**job)}).status_code == status
    changes = api.get("history", collection="fits", record=posted.json()["id"])["items"]
    assert [(change["action"], change["name"], change["changed_by"]) for change in changes[:2]] == [
        ("deleted", "mine", "no key"),
        ("updated", "mine", "no key"),
    ]
    assert [change["version"] for change in changes] == [3, 2, 1]


def test_only_undoing_a_delete_brings_back_the_sheet_of_a_dataset(api):
    sheet = (ROOT / "examples/synthetic_pipettes.csv").read_bytes()
    dataset = api.client.post("/v1/datasets/import?name=deleted by mistake", content=sheet).json()["dataset"]
    url = f"/v1/datasets/{dataset['id']}"
    assert api.post("datasets", **dataset | {"name": "a copy of that"})["sheet"] is None
    api.client.delete(url).raise_for_status()
    restored = api.post("datasets", **api.client.get(f"{url}?version=1").json())
    assert dataset["sheet"] and restored == dataset | {"version": 3, "updated_at": restored["updated_at"]}


def test_a_formulation_names_a_real_fit_and_outlives_it(api):
    def refused(reply):
        return [error["field"] for error in problem_of(reply, 422)["errors"]]

    client, entry = api.client, {"name": "of a fit", "formulation": formulation()}
    assert refused(client.post("/v1/formulations", json=entry | {"fit_id": "none such"})) == ["fit_id"]
    job = api.post("fits", **example("fits/co2_tension"), seed=413)
    saved = api.post("formulations", **entry, fit_id=job["id"])
    url = f"/v1/formulations/{saved['id']}"
    assert refused(client.put(url, json=saved | {"fit_id": "none such"})) == ["fit_id"]

    assert client.delete(f"/v1/fits/{job['id']}").status_code == 204
    assert client.get(url).json() == saved
    assert api.post("microemulsion/flash", formulation_id=saved["id"], salinity=38000)["winsor_type"]
    assert client.put(url, json=saved | {"notes": "edited"}).json()["fit_id"] == job["id"]
    assert client.delete(url).status_code == 204
    assert api.post("formulations", **saved)["fit_id"] == job["id"]
    assert client.put(url, json=entry).json()["fit_id"] is None
