"""The long tie-line fits, with their times."""

import json
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from benchmarks.report import Row
from service.context import Context
from service.settings import Settings
from service.startup.seed import prepare_store
from tests.support.server import ROOT
from tests.support.synthetic import fit

AIM_S = 60


def listed(values: Iterable[float], form: str = ".3g") -> str:
    return " / ".join(format(value, form) for value in values)


def tie_line_fits(context: Context) -> Iterator[Row]:
    for path in sorted((ROOT / "examples/fits/slow").glob("*.json")):
        request, started = json.loads(path.read_text()), time.perf_counter()
        result = fit(context, **request)
        seconds = time.perf_counter() - started
        for entry in result.ranking:
            aads = listed(each.aad_pct for each in entry.fit.statistics_by_series.values())
            yield Row(
                f"Comparison: {entry.label}, {entry.parameter_count} fitted",
                f"{aads}; cross-validated mean {entry.cross_validated_error:.3g}",
            )
        if targets := request.get("reference_aad_pct"):
            aads = [each.aad_pct for each in result.statistics_by_series.values()]
            met = seconds < AIM_S and all(aad <= target for aad, target in zip(aads, targets, strict=True))
            yield Row(
                f"`{path.stem}`, AAD %", f"{listed(aads)} in {seconds:.0f} s", f"{listed(targets)} in {AIM_S} s", met
            )


@contextmanager
def seeded_store() -> Iterator[Context]:
    with tempfile.TemporaryDirectory() as folder:
        context = Context(Settings(database_url=f"sqlite:///{folder}/winsor.db"))
        prepare_store(context.database)
        yield context


def run() -> Iterator[Row]:
    with seeded_store() as context:
        yield from tie_line_fits(context)
