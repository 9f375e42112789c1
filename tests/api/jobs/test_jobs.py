"""Jobs against real processes, which these tests start and then kill."""

import subprocess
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
from tests.support.calls import Api, example, problem_of
from tests.support.forked import ForkedServer
from tests.support.server import ROOT, WINSOR, environment, wait_until

QUICK = example("fits/length_with_and_without_partitioning")
SLOW = example("fits/slow/peng_robinson") | {"evaluations": 1500}
ENDLESS = example("fits/slow/nrtl") | {"evaluations": 5_000_000, "parameters": ["tau", "alpha"]}


def running(api, job, attempt=1):
    return wait_until(
        lambda: (now := api.get(f"fits/{job['id']}"))["status"] == "running" and now["attempts"] == attempt
    )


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
        jobs = [api.post("fits", **SLOW), api.post("fits", **QUICK)]
        running(api, jobs[0])
        server.workers()[0].kill()
        running(api, jobs[0], attempt=2)
        for process in (*server.workers(), server.process):
            process.kill()
        server.process.wait()
        server.launch().ready()
        assert [api.finish(job)["status"] for job in jobs] == ["succeeded"] * 2


def test_a_job_that_keeps_killing_its_worker_fails_and_can_run_again(tmp_path):
    with ForkedServer(tmp_path, job_attempts=2, fit_workers=1) as server:
        api = Api(server.client)
        job = api.post("fits", **ENDLESS)
        for attempt in (1, 2):
            running(api, job, attempt)
            server.workers()[0].kill()
        assert "worker died" in api.finish(job)["error"]
        assert api.post("fits", **ENDLESS)["id"] == job["id"]
        running(api, job)
        (orphan,) = server.workers()
        server.process.kill()
        wait_until(lambda: not orphan.is_running() or orphan.status() == psutil.STATUS_ZOMBIE)


def test_cancel_time_limit_and_queue_limit(tmp_path):
    with ForkedServer(tmp_path, fit_time_limit_s=4, max_queued_jobs=1, fit_workers=1) as server:
        api = Api(server.client)
        job = api.post("fits", **ENDLESS)
        running(api, job)
        assert api.get(f"fits/{job['id']}", wait_s=0.2)["status"] == "running"
        waiting = api.post("fits", **QUICK)
        api.refused("fits", 429, **QUICK, seed=1)
        problem_of(server.client.get(f"/v1/fits/{job['id']}", headers={"Accept": "image/png"}), 409)
        assert api.post(f"fits/{job['id']}/cancel")["status"] == "cancelled"
        assert api.finish(waiting)["status"] == "succeeded"
        assert "time limit" in api.finish(api.post("fits", **ENDLESS))["error"]
        assert [each["id"] for each in api.get("fits", status="failed")["items"]] == [job["id"]]


def test_sigterm_ends_long_polls_and_returns_the_job_to_the_queue(tmp_path):
    with ForkedServer(tmp_path) as server, ThreadPoolExecutor(1) as pool:
        api = Api(server.client)
        job = api.post("fits", **ENDLESS)
        poll = pool.submit(api.get, f"fits/{job['id']}", wait_s=60)
        running(api, job)
        workers = server.workers()
        assert server.stop() == 0
        assert poll.result()["status"] == "running" and not any(worker.is_running() for worker in workers)
    with ForkedServer(tmp_path, fit_workers=0) as server:
        assert [Api(server.client).get(f"fits/{job['id']}")[name] for name in ("status", "attempts")] == ["queued", 0]


@contextmanager
def celery_worker(folder, variables):
    worker = psutil.Popen([WINSOR, "worker", "--processes", "1"], cwd=folder, env=variables)
    try:
        yield worker
    finally:
        with suppress(psutil.NoSuchProcess):
            for process in (worker, *worker.children()):
                process.kill()
        worker.wait()


def test_celery_loses_no_job_to_a_dead_broker_a_wiped_one_or_a_killed_worker(postgres, redis, tmp_path):
    with ForkedServer(tmp_path, database_url=postgres.new_database(), broker_url=redis.url, job_lease_s=3) as server:
        api = Api(server.client)
        wiped = api.post("fits", **QUICK)
        wait_until(redis.queue_length)
        redis.stop()
        while_down = api.post("fits", **QUICK, seed=1)
        redis.start()
        with celery_worker(server.folder, server.environment) as worker:
            assert [api.finish(job)["status"] for job in (wiped, while_down)] == ["succeeded"] * 2
            killed = api.post("fits", **SLOW)
            running(api, killed)
            worker.children()[0].kill()
            assert [api.finish(killed)[name] for name in ("status", "attempts")] == ["succeeded", 2]
        assert not server.workers()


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
        queue = CeleryQueue(context.database, context.settings)
        wait_until(lambda: queue.dispatch() or fits.read(context.database, job.id).status == "running")
        children = worker.children()
        for process in (worker, *children) if to_children_too else (worker,):
            process.terminate()
        assert worker.wait(timeout=30) == 0
    assert not any(child.is_running() for child in children)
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
        outcome = mixed_load(server, rounds=3)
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
