"""Jobs against real processes, which these tests start and then kill."""

import json
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress

import psutil
import pytest

from benchmarks.load import mixed_load
from service.context import Context
from service.fitting.requests import FIT_REQUEST
from service.jobs import fits
from service.jobs.celery_queue import CeleryQueue
from service.settings import Settings
from service.startup.seed import prepare_store
from service.store.database import Database
from tests.support.calls import Api, example, problem_of
from tests.support.forked import ForkedCommand, ForkedServer
from tests.support.server import ROOT, WINSOR, environment, fit_processes, wait_until

QUICK = example("fits/length_with_and_without_partitioning")
SLOW = example("fits/slow/peng_robinson") | {"evaluations": 3000}
ENDLESS = example("fits/slow/nrtl") | {"evaluations": 5_000_000, "parameters": ["tau", "alpha"]}
# Synthetic.
EIGHT_COMPONENTS = json.loads((ROOT / "tests/data/requests/jobs/eight_components.json").read_text())["request"]


def running(api, job, attempt=1):
    return wait_until(
        lambda: (now := api.get(f"fits/{job['id']}"))["status"] == "running" and now["attempts"] == attempt
    )


def health(server):
    return server.client.get("/health").raise_for_status().json()


def gauge(server, name):
    return float(re.search(rf"^winsor_{name} (\S+)", server.client.get("/metrics").text, re.M)[1])


def has_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def the_fit(command):
    """The process of the one fit that is running."""
    return wait_until(lambda: len(found := fit_processes(psutil.Process(command.pid))) == 1 and found[0])


def reversed_keys(value):
    return {key: reversed_keys(value[key]) for key in reversed(value)} if isinstance(value, dict) else value


def test_the_cache(database_url, tmp_path):
    with ExitStack() as stack, ThreadPoolExecutor(8) as pool:
        launched = [stack.push(ForkedServer(tmp_path, database_url=database_url).launch()) for _ in range(2)]
        one, two = (server.ready() for server in launched)
        api = Api(one.client)
        replies = list(
            pool.map(
                lambda k: (one, two)[k % 2].client.post("/v1/fits", json=reversed_keys(QUICK) if k % 3 else QUICK),
                range(8),
            )
        )
        assert (
            len({(reply.status_code, reply.headers["location"]) for reply in replies}) == 1
            and replies[0].status_code == 202
        )
        job = api.finish(replies[0].json())
        assert (job["status"], job["attempts"], job["progress"]) == ("succeeded", 1, 1)
        assert api.post("fits", **job["request"]) == job
        assert (
            api.post("microemulsion/flash", formulation=job["result"]["formulation"], salinity=0.5)["winsor_type"]
            == "I"
        )

        one.client.put(
            "/v1/surfactants/TRS 10-410", json=api.get("surfactants/TRS 10-410") | {"head_area_angstrom2": 50}
        )
        assert api.post("fits", **QUICK)["id"] != job["id"]
        for path in ("formulations/Mu 2017 TRS 10-410", "surfactants/TRS 10-410", f"fits/{job['id']}"):
            assert one.client.delete(f"/v1/{path}").is_success
        assert api.fit(**job["request"])["parameters"] == job["result"]["parameters"]


def test_jobs_outlive_a_killed_worker_and_a_killed_server(database_url, tmp_path):
    with ForkedServer(tmp_path, database_url=database_url, job_lease_s=3, fit_workers=1) as server:
        api = Api(server.client)
        jobs = [api.post("fits", **SLOW)]
        (fit := the_fit(server.process)).suspend()
        fit.parent().kill()
        fit.kill()
        running(api, jobs[0], attempt=2)
        jobs.append(api.post("fits", **QUICK))
        for process in (server.process, *server.workers()):
            with suppress(psutil.NoSuchProcess):
                process.kill()
        server.process.wait()
        server.launch().ready()
        assert [api.finish(job)["status"] for job in jobs] == ["succeeded"] * 2
        wait_until(lambda: health(server)["workers"] == 1)


def test_a_job_that_keeps_killing_its_process_fails_and_can_run_again(tmp_path):
    with ForkedServer(tmp_path, job_attempts=2, fit_workers=1) as server:
        api = Api(server.client)
        job = api.post("fits", **ENDLESS)
        for attempt in (1, 2):
            running(api, job, attempt)
            the_fit(server.process).kill()
        assert "worker died" in api.finish(job)["error"]
        assert api.post("fits", **ENDLESS)["id"] == job["id"]
        fit = the_fit(server.process)
        orphans = [fit, fit.parent()]
        server.process.kill()
        wait_until(lambda: all(map(has_gone, orphans)))


def test_a_fit_stops_when_its_worker_is_killed(tmp_path):
    with ForkedServer(tmp_path, job_attempts=1) as server:
        job = Api(server.client).post("fits", **ENDLESS)
        (fit := the_fit(server.process)).parent().kill()
        wait_until(lambda: has_gone(fit))
        assert "worker died" in Api(server.client).finish(job)["error"]


def test_long_fits_wait_in_line_and_short_ones_pass_them(tmp_path):
    with ForkedServer(tmp_path, max_queued_jobs=3, fit_workers=1) as server:
        api = Api(server.client)
        first = api.post("fits", **ENDLESS)
        fit = the_fit(server.process)
        second, third = (api.post("fits", **ENDLESS, seed=seed) for seed in (1, 2))
        assert (second["queue_position"], third["queue_position"]) == (1, 2)
        short = api.post("fits", **QUICK)
        assert short["queue_position"] == 1 and api.finish(short)["status"] == "succeeded"
        assert [each["queue_position"] for each in api.get("fits")["items"]] == [None, 2, 1, None]
        assert health(server)["oldest_queued_job_s"] > 0 and gauge(server, "oldest_queued_job_seconds") > 0
        assert (health(server)["workers"], gauge(server, "fit_workers"), health(server)["broker"]) == (1, 1, "none")

        api.post("fits", **ENDLESS, seed=3)
        api.refused("fits", 429, **ENDLESS, seed=4)
        assert api.finish(api.post("fits", **example("fits/co2_tension")))["status"] == "succeeded"
        assert api.get(f"fits/{first['id']}", wait_s=0.2)["status"] == "running"
        problem_of(server.client.get(f"/v1/fits/{first['id']}", headers={"Accept": "image/png"}), 409)
        assert api.post(f"fits/{first['id']}/cancel")["status"] == "cancelled"
        running(api, second)
        wait_until(lambda: has_gone(fit))
        # Posted again, a cancelled fit joins the end of the line.
        assert [api.post("fits", **ENDLESS, seed=seed)["queue_position"] for seed in (2, 0)] == [1, 3]


def test_eight_components_finish_and_hold_up_no_short_fit(tmp_path):
    with ForkedServer(tmp_path, fit_workers=1) as server:
        api = Api(server.client)
        job = api.post("fits", **EIGHT_COMPONENTS)
        assert job["estimated_work_s"] > 5 and "may_pass_time_limit" not in str(job["warnings"])
        # Frozen, so that it cannot end first on a fast machine.
        (fit := the_fit(server.process)).suspend()
        assert api.finish(api.post("fits", **QUICK))["status"] == "succeeded"
        assert api.get(f"fits/{job['id']}")["status"] == "running"
        fit.resume()
        assert [api.finish(job)[name] for name in ("status", "attempts")] == ["succeeded", 1]


def test_a_running_fits_progress_keeps_rising(tmp_path):
    with ForkedServer(tmp_path) as server:
        api = Api(server.client)
        job, seen = api.post("fits", **ENDLESS), []

        def has_moved_often():
            seen.append(api.get(f"fits/{job['id']}")["progress"])
            return len(set(seen)) > 3

        wait_until(has_moved_often)
        assert seen == sorted(seen) and seen[-1] < 1


def test_the_time_limit_counts_work_and_not_waiting(tmp_path):
    with ForkedServer(tmp_path, fit_time_limit_s=2) as server:
        api = Api(server.client)
        job = api.post("fits", **ENDLESS)
        (warning,) = [each for each in job["warnings"] if each["code"] == "may_pass_time_limit"]
        (fit := the_fit(server.process)).suspend()
        time.sleep(2.5)
        fit.resume()
        worked_s = 0.0
        with suppress(psutil.NoSuchProcess):
            while not has_gone(fit):
                worked_s = sum(fit.cpu_times()[:2])
                time.sleep(0.02)
        error = api.finish(job)["error"]
        assert worked_s > 1.5 and "time limit" in error
        assert "Lower evaluations" in error and "Lower evaluations" in warning["message"]
        assert [each["id"] for each in api.get("fits", status="failed")["items"]] == [job["id"]]


def test_a_locked_store_is_not_a_dead_worker(database_url, tmp_path):
    with ForkedServer(tmp_path, database_url=database_url, job_lease_s=2) as server:
        api, database = Api(server.client), Database(database_url)
        job = api.post("fits", **ENDLESS)
        worker = (fit := the_fit(server.process)).parent()
        with database.writing():
            # So that the server, and not the worker, is the first to have the store afterwards.
            worker.suspend()
            time.sleep(3)
            assert health(server)["workers"] == 1
        time.sleep(0.3)
        worker.resume()
        before = api.get(f"fits/{job['id']}")["progress"]
        wait_until(lambda: api.get(f"fits/{job['id']}")["progress"] != before)
        assert api.get(f"fits/{job['id']}")["attempts"] == 1 and not has_gone(fit)
        database.engine.dispose()


def test_sigterm_ends_long_polls_and_returns_the_job_to_the_queue(tmp_path):
    with ForkedServer(tmp_path) as server, ThreadPoolExecutor(1) as pool:
        api = Api(server.client)
        job = api.post("fits", **ENDLESS)
        poll = pool.submit(api.get, f"fits/{job['id']}", wait_s=60)
        running(api, job)
        workers = server.workers()
        assert server.stop() == 0
        assert poll.result()["status"] == "running" and wait_until(lambda: all(map(has_gone, workers)))
    with ForkedServer(tmp_path, fit_workers=0) as server:
        assert [Api(server.client).get(f"fits/{job['id']}")[name] for name in ("status", "attempts")] == ["queued", 0]
        assert (health(server)["status"], health(server)["workers"]) == ("ok", 0)


@contextmanager
def celery_worker(folder, variables):
    arguments = ["worker", "--processes", 1, "--worker-file", folder / "listening"]
    worker = ForkedCommand(arguments, folder, variables, folder / "worker.log")
    try:
        yield worker
    finally:
        worker.terminate()
        worker.wait(60)


def test_celery_loses_no_job_to_a_dead_broker_a_wiped_one_or_a_killed_worker(postgres, redis, tmp_path):
    with ForkedServer(tmp_path, database_url=postgres.new_database(), broker_url=redis.url, job_lease_s=3) as server:
        api = Api(server.client)
        wiped = api.post("fits", **QUICK)
        wait_until(redis.queue_length)
        redis.stop()
        while_down = api.post("fits", **QUICK, seed=1)
        wait_until(lambda: health(server)["broker"] == "down")
        assert (health(server)["workers"], gauge(server, "broker_up")) == (0, 0)
        redis.start()
        wait_until(lambda: health(server)["broker"] == "up")
        with celery_worker(server.folder, server.environment) as worker:
            assert [api.finish(job)["status"] for job in (wiped, while_down)] == ["succeeded"] * 2
            killed = api.post("fits", **SLOW)
            running(api, killed)
            the_fit(worker).kill()
            assert [api.finish(killed)[name] for name in ("status", "attempts")] == ["succeeded", 2]
            running(api, long := api.post("fits", **ENDLESS))
            assert api.finish(api.post("fits", **QUICK, seed=2))["status"] == "succeeded"
            assert (api.get(f"fits/{long['id']}")["status"], health(server)["workers"]) == ("running", 1)
        assert not server.workers() and health(server)["workers"] == 0


@pytest.fixture
def without_server(redis, tmp_path):
    """A store with a broker, and the variables that a worker needs for them."""
    chosen = {"database_url": f"sqlite:///{tmp_path / 'winsor.db'}", "broker_url": redis.url}
    context = Context(Settings(**chosen))
    prepare_store(context.database)
    return context, environment(**chosen)


@pytest.mark.parametrize("to_children_too", [False, True], ids=["as a container does", "as systemd does"])
def test_sigterm_stops_a_celery_worker_and_returns_its_job_to_the_queue(without_server, to_children_too, tmp_path):
    context, variables = without_server
    job = fits.submit(FIT_REQUEST.validate_python(ENDLESS), context)
    with celery_worker(tmp_path, variables) as worker:
        fit = the_fit(worker)
        children = [fit.parent(), fit]
        wait_until((tmp_path / "listening").exists)
        for process in (worker, *children) if to_children_too else (worker,):
            process.terminate()
        assert worker.wait(timeout=30) == 0
    wait_until(lambda: all(map(has_gone, children)))
    job = fits.read(context.database, job.id)
    assert (job.status, job.attempts) == ("queued", 0)


def test_killing_only_the_worker_command_spends_no_attempt(without_server, tmp_path):
    context, variables = without_server
    job = fits.submit(FIT_REQUEST.validate_python(ENDLESS), context)
    with celery_worker(tmp_path, variables) as worker:
        children = [(fit := the_fit(worker)).parent(), fit]
        worker.kill()
        wait_until(lambda: all(map(has_gone, children)))
    job = fits.read(context.database, job.id)
    assert (job.status, job.attempts) == ("queued", 0)


def test_without_a_worker_the_broker_holds_one_message_for_each_queued_job(without_server, redis):
    context, _ = without_server
    # With so short a lease, every job is sent again at each dispatch.
    queue, jobs = CeleryQueue(context.database, context.settings.model_copy(update={"job_lease_s": 1e-6})), []
    for seed in range(8):
        jobs.append(fits.submit(FIT_REQUEST.validate_python(QUICK | {"seed": seed}), context))
        if len(jobs) > 3:
            fits.cancel(context.database, jobs.pop(0).id)
        for _ in range(3):
            queue.dispatch()
            assert redis.queue_length() == len(jobs)


def test_a_mixed_load_loses_nothing(database_url, tmp_path):
    with ForkedServer(tmp_path, database_url=database_url) as server:
        outcome = mixed_load(server, rounds=3, long_fits=0, short_fits=4)
    assert set(outcome.statuses) <= {200, 201, 202, 412}
    assert (outcome.lost_writes, outcome.lost_jobs) == (0, 0)


@pytest.mark.parametrize(
    ("arguments", "code", "printed"),
    [
        (["fits/length_with_and_without_partitioning.json"], 0, "length_angstrom 22."),
        (["synthetic_pipettes.csv", "--formulation", "Mu 2017 formulation 1"], 0, "set aside"),
        (["heptane_toluene_sulfolane.tsv", "--option", "type=tie_lines"], 0, "passed every check. For Aspen Plus"),
        (["../tests/data/sheets/thermoml.xml"], 0, "For Aspen Plus"),
        (["synthetic_pipettes.csv", "--formulation", "Mu 2017 formulation 7"], 1, "Did you mean"),
    ],
)
def test_the_fit_command(server, arguments, code, printed):
    done = subprocess.run(
        [WINSOR, "fit", *arguments],
        cwd=ROOT / "examples",
        env=environment(url=server.url),
        capture_output=True,
        text=True,
    )
    assert done.returncode == code and printed in " ".join((done.stdout + done.stderr).split())
