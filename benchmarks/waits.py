"""What people wait for, against release 0.2 in one run, with the quality of each result beside its time.

`python -m benchmarks waits=six_components,one_liquid` runs only the rows that it names, from `WAITS`. Times are the
CPU time of a server and all its processes. All data but the papers' tie lines are synthetic.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import psutil

from benchmarks import catalog
from benchmarks.fits import seeded_store
from benchmarks.load import FLASH
from benchmarks.released import released_server
from benchmarks.report import Row, at_least
from tests.support import synthetic_campaigns as campaigns
from tests.support import tie_lines
from tests.support.calls import Api, case, example, volumes
from tests.support.server import Server, wait_until

Json: TypeAlias = dict[str, Any]

RELEASE = "0.2"
PAPERS_FITS = (
    "nrtl",
    "nrtl_debye_huckel",
    "uniquac",
    "uniquac_debye_huckel",
    "peng_robinson",
    "peng_robinson_cosurfactant",
)
# The release's fit of eight components is stopped when it has taken this many times as long as today's.
PATIENCE = 10
NO_TIME_LIMIT_S, POLL_S = 1e6, 0.5
UNSEEN_STATES = 20
# A result is as good if its error is at most so many times the release's. A campaign's error is itself a noisy figure.
SAME_OPTIMUM, SAME_ACCURACY = 1.0001, 1.1


class Timed(NamedTuple):
    """`job` is None for a fit that was stopped."""

    seconds: float
    job: Json | None


class Servers:
    """The release and today's Winsor. They start when first needed, and have loaded all that a fit uses."""

    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack

    @cached_property
    def released(self) -> Server:
        return _warmed(self._stack.enter_context(released_server(RELEASE, fit_time_limit_s=NO_TIME_LIMIT_S)))

    @cached_property
    def current(self) -> Server:
        server = self._stack.enter_context(_current_server(is_cold=False))
        wait_until(lambda: not server.client.get("/health").json()["is_compiling"], 600.0)
        return _warmed(server)


@contextmanager
def _current_server(*, is_cold: bool) -> Iterator[Server]:
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        with Server(folder, kernel_cache=folder / "kernels") if is_cold else Server(folder) as server:
            yield server


def _warmed(server: Server) -> Server:
    for request in (campaigns.campaign(0, 4), tie_lines.request_for([[[0.98, 0.02], [0.05, 0.95]]])):
        timed_fit(server, request)
    return server


def cpu_seconds(server: Server) -> float:
    """A process that has ended counts in its parent's times, so the sum is begun again if one ends meanwhile."""
    while True:
        with suppress(psutil.NoSuchProcess):
            return sum(sum(each.cpu_times()[:4]) for each in [psutil.Process(server.process.pid), *server.workers()])


def timed_fit(server: Server, request: Json, limit_s: float = math.inf) -> Timed:
    api, before = Api(server.client), cpu_seconds(server)
    job = api.post("fits", **request)
    while not job["finished_at"]:
        if (seconds := cpu_seconds(server) - before) > limit_s:
            api.post(f"fits/{job['id']}/cancel")
            return Timed(seconds, None)
        time.sleep(POLL_S)
        job = api.get(f"fits/{job['id']}")
    if job["status"] != "succeeded":
        raise RuntimeError(job["error"])
    return Timed(cpu_seconds(server) - before, job)


def _row(measure: str, then_s: float, now_s: float, target: float, quality: str, is_as_good: bool) -> Row:
    row = at_least(measure, then_s / now_s, target, f"{now_s:.1f} against {then_s:.1f} s; {quality}")
    return row._replace(target=f"{row.target}, and as good", met=bool(row.met and is_as_good))


def campaign(seed: int, scans: int, servers: Servers) -> Iterator[Row]:
    request, both = campaigns.campaign(seed, scans), (servers.released, servers.current)
    then, now = (timed_fit(server, request) for server in both)
    was, error = (_campaign_errors(server, timed) for server, timed in zip(both, (then, now), strict=True))
    quality = f"RMS error at unseen states in S* {error[0]:.1%} against {was[0]:.1%}, "
    quality += f"and in σ* {error[1]:.1%} against {was[1]:.1%}"
    yield _row(f"A campaign of {scans} scans", then.seconds, now.seconds, 5, quality, all(error <= SAME_ACCURACY * was))


def _campaign_errors(server: Server, timed: Timed) -> Any:
    """Of S* and of σ*, against the truth."""
    assert timed.job
    rng, ratios = np.random.default_rng(1), []
    for state in (campaigns.random_state(rng) for _ in range(UNSEEN_STATES)):
        found = Api(server.client).post(f"fits/{timed.job['id']}/predict", **state)
        predicted = [found[name]["value"] for name in ("optimum_salinity", "optimum_solubilization_ratio")]
        ratios.append(np.divide(predicted, campaigns.true_optimum(state)))
    return np.sqrt(np.mean(np.log(ratios) ** 2, axis=0))


def six_components(servers: Servers) -> Iterator[Row]:
    """Two liquids that barely mix, and four solutes that prefer the first, in 24 lines with noise of 0.001."""
    rng = np.random.default_rng(6)
    tau = rng.uniform(-0.3, 0.7, (6, 6))
    tau[:-1, -1], tau[-1, :-1] = [3.8, *rng.uniform(0.8, 2.0, 4)], [2.7, *rng.uniform(-0.5, 0.1, 4)]
    np.fill_diagonal(tau, 0.0)
    solutes = [rng.dirichlet(np.ones(4)) * rng.uniform(0.05, 0.4) for _ in range(24)]
    feeds = [np.pad(each, 1, constant_values=(1.0 - each.sum()) / 2) for each in solutes]
    with seeded_store() as context:
        lines = np.array([tie_lines.split(context, tie_lines.NRTL | {"tau": tau.tolist()}, feed) for feed in feeds])
    yield _both_liquids("six", tie_lines.request_for(tie_lines.with_noise(lines, 0.001, rng)), servers, math.inf)


def eight_components(servers: Servers) -> Iterator[Row]:
    yield _both_liquids("eight", case("jobs/eight_components")[1], servers, PATIENCE)


def _both_liquids(count: str, request: Json, servers: Servers, patience: float) -> Row:
    now = timed_fit(servers.current, request)
    then = timed_fit(servers.released, request, patience * now.seconds)
    rmsd, is_right, words = _judged(now)
    was, was_right, its_words = _judged(then)
    is_as_good = rmsd <= SAME_OPTIMUM * was and is_right >= was_right
    measure, quality = f"Tie lines of {count} components", f"{words}, against {its_words}"
    return _row(measure, then.seconds, now.seconds, 5, quality, is_as_good)


def _judged(timed: Timed) -> tuple[float, bool, str]:
    """The RMSD, whether the diagram is right, and both in words. A fit that was stopped might have been right."""
    if timed.job is None:
        return math.inf, True, "no result when it was stopped"
    found = timed.job["result"]["tie_lines"]
    rmsd, is_right = found["rmsd"], found["diagram_check"]["is_right"]
    return rmsd, is_right, f"an RMSD of {rmsd:.3g} and a {'right' if is_right else 'wrong'} diagram"


def one_liquid(servers: Servers) -> Iterator[Row]:
    then_s, now_s, as_good = 0.0, 0.0, 0
    for name in PAPERS_FITS:
        request = example(f"fits/slow/{name}")
        then, now = (timed_fit(server, request) for server in (servers.released, servers.current))
        was, objective = _worst_aad(request, then), _worst_aad(request, now)
        then_s, now_s, as_good = then_s + then.seconds, now_s + now.seconds, as_good + (objective <= SAME_OPTIMUM * was)
        quality = f"objective {objective:.4f} against {was:.4f}"
        yield _row(f"One liquid: `{name}`", then.seconds, now.seconds, 3, quality, objective <= SAME_OPTIMUM * was)
    quality = f"{as_good} of {len(PAPERS_FITS)} as good"
    yield _row("The papers' one-liquid fits", then_s, now_s, 3, quality, as_good == len(PAPERS_FITS))


def _worst_aad(request: Json, timed: Timed) -> float:
    """The objective of these fits, from the errors that they report."""
    assert timed.job
    aads = [each["aad_pct"] for each in timed.job["result"]["statistics_by_series"].values()]
    ratios = np.divide(aads, request["reference_aad_pct"])
    return float(ratios.max() + 0.1 * ratios.mean())


def catalog_import(servers: Servers) -> Iterator[Row]:
    """It fails unless both servers take every row."""
    yield from catalog.compare(servers.released, servers.current)


def cold_start(_: Servers) -> Iterator[Row]:
    """From the command to the first microemulsion flash, with no kernel compiled."""
    with released_server(RELEASE) as server:
        then_s, then_wait_s, was = _first_flash(server)
    with _current_server(is_cold=True) as server:
        now_s, now_wait_s, found = _first_flash(server)
    gap = np.abs(np.subtract(found, was)).max()
    quality = f"{now_wait_s:.0f} against {then_wait_s:.0f} s by the clock; the phases' volumes differ by {gap:.0e}"
    yield _row("Cold start to the first flash", then_s, now_s, 2, quality, gap < 1e-9)


def _first_flash(server: Server) -> tuple[float, float, list[float]]:
    """The CPU time, the time by the clock, and the phases' volumes."""
    result = Api(server.client).post("microemulsion/flash", **FLASH)
    return cpu_seconds(server), time.time() - psutil.Process(server.process.pid).create_time(), volumes(result)


WAITS: dict[str, Callable[[Servers], Iterator[Row]]] = {
    "cold_start": cold_start,
    "campaign_14": partial(campaign, 3001, 14),
    "campaign_140": partial(campaign, 3100, 140),
    "six_components": six_components,
    "one_liquid": one_liquid,
    "catalog": catalog_import,
    # It is last, since the release may go on for a while with a fit that was stopped.
    "eight_components": eight_components,
}


def run(names: str = ",".join(WAITS)) -> Iterator[Row]:
    if unknown := set(names.split(",")) - set(WAITS):
        raise SystemExit(f"There is no wait named {min(unknown)!r}. Choose from {', '.join(WAITS)}.")
    with ExitStack() as stack:
        servers = Servers(stack)
        for name in (name for name in WAITS if name in names.split(",")):
            yield from WAITS[name](servers)
