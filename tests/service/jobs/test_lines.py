"""The short line and the long one: their room, their waits, and how many of each a worker runs."""

import time
from contextlib import contextmanager
from datetime import timedelta

import pytest
from sqlalchemy import update
from typer.testing import CliRunner

from service.cli.main import app
from service.context import Context
from service.errors import Busy
from service.fitting.requests import FIT_REQUEST
from service.jobs import celery_queue, claims, fit_process, fits, queue
from service.jobs.local_pool import LocalPool
from service.settings import Settings
from service.startup.seed import prepare_store
from service.store.tables import FitJobRow, now
from solvers.cores import available_cores
from tests.support.calls import example
from tests.support.server import wait_until

SHORT, LONG = example("fits/co2_tension"), example("fits/slow/uniquac_debye_huckel")


@pytest.fixture
def store(database_url):
    context = Context(Settings(database_url=database_url, max_queued_jobs=2, max_short_fits=1, fit_workers=1))
    prepare_store(context.database)
    return context


def post(context, request, seed=0):
    return fits.submit(FIT_REQUEST.validate_python(request | {"seed": seed}), context).id


def set_column(context, job_id, **values):
    with context.database.writing() as session:
        session.execute(update(FitJobRow).where(FitJobRow.id == job_id).values(**values))


def test_each_line_has_its_own_room(store):
    for kind, request in {"long": LONG, "short": SHORT}.items():
        first, _ = post(store, request, 1), post(store, request, 2)
        with pytest.raises(Busy, match=f"2 {kind} fits"):
            post(store, request, 3)
        assert post(store, request, 1) == first


def test_time_spent_running_is_no_wait_and_costs_no_place(store):
    database, first, an_hour_ago = store.database, post(store, LONG), now() - timedelta(hours=1)
    set_column(store, first, queued_at=an_hour_ago)
    assert queue.queue_state(database).oldest_queued_s >= 3600
    claims.claim(database, [first], "worker")
    second = post(store, LONG, 1)
    claims.release(database, store.settings, "worker", blame=True)
    assert queue.queue_state(database).oldest_queued_s < 600 and queue.all_queued(database) == [first, second]

    set_column(store, first, heartbeat_at=an_hour_ago)
    fits.cancel(database, first)
    assert post(store, LONG) == first and queue.queue_state(database).oldest_queued_s < 600


@contextmanager
def working(context):
    pool = LocalPool(context.database, context.settings, lambda: None)
    try:
        pool.dispatch()
        yield
    finally:
        pool.stop()


def test_a_fit_that_proves_not_to_be_short_holds_up_neither_line(store, monkeypatch):
    def never_ending(held, progress):
        while time.process_time() < 0.2:
            pass
        time.sleep(600)

    def state(job_id):
        job = fits.read(store.database, job_id)
        return job.status, job.attempts, queue.is_short(job.estimated_work_s)

    # The worker is a fork, so these hold in it too.
    monkeypatch.setattr(queue, "SHORT_S", 0.15)
    monkeypatch.setattr(fit_process, "outcome_of", never_ending)
    shorts = [post(store, SHORT, seed) for seed in (1, 2)]
    for job_id in shorts:
        set_column(store, job_id, estimated_work_s=0.1)
    long = post(store, LONG)
    with working(store):
        # There is room for one short fit, so the second starts only once the first has overrun. One overrun may go on.
        wait_until(lambda: sorted(map(state, shorts)) == [("queued", 0, False), ("running", 1, True)], 30)
        assert state(long) == ("running", 1, False)
        (moved,) = queue.all_queued(store.database)
        fits.cancel(store.database, long)
        wait_until(lambda: state(moved) == ("running", 1, False), 30)


@pytest.mark.parametrize(
    ("setting", "flags", "expected"),
    [("77", [], 77), ("77", ["--processes", "5"], 5), ("0", [], available_cores()), ("", [], available_cores())],
)
def test_the_long_fits_of_the_worker_command(setting, flags, expected, monkeypatch):
    started = []
    monkeypatch.setattr(celery_queue, "run_worker", lambda settings, *_: started.append(settings.fit_workers))
    monkeypatch.setattr("service.cli.main.configure_logging", lambda: None)
    variables = {"WINSOR_BROKER_URL": "memory://", "WINSOR_FIT_WORKERS": setting}
    assert CliRunner().invoke(app, ["worker", *flags], env=variables).exit_code == 0 and started == [expected]
