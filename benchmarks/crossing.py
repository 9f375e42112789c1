"""The crossing's and the fit's intervals on synthetic scans whose curves follow no equation of Winsor's."""

from collections.abc import Iterator
from time import process_time
from typing import Any

import numpy as np

from benchmarks.fits import listed, seeded_store
from benchmarks.report import Row
from service.context import Context
from tests.support import other_shapes as shapes
from tests.support import synthetic_scans as scans
from tests.support.synthetic import fit_scan

SCANS, OF_OTHER_RACKS, SEED = 200, 20, 100
OTHER_RACKS = (
    ("8 pipettes", scans.pipettes, shapes.EIGHT, 0.01),
    ("10 uneven tubes, ratios to 4 %", scans.ratios_to_4_pct, shapes.UNEVEN, 0.01),
    ("12 tubes' volumes, salinities twice as far off as stated", scans.volumes, shapes.TWELVE, 0.02),
)


class Tally:
    """Of many scans. Each pair is for S* and σ*, and a missing interval counts as a miss."""

    def __init__(self, context: Context, racks: list[shapes.Made]) -> None:
        crossings, fits, self.named, self.blamed, self.seconds = [], [], 0.0, 0.0, 0.0
        for rack in racks:
            start = process_time()
            result = fit_scan(context, rack.tubes, formulation=shapes.PLAIN)
            self.seconds = max(self.seconds, process_time() - start)
            crossings.append(_ends(result.crossing))
            fits.append(_ends(result.optimum))
            self.named += (result.bad_tubes == rack.bad) / len(racks)
            self.blamed += bool(set(result.bad_tubes) - set(rack.bad)) / len(racks)
        truths = np.array([[rack.salinity, rack.ratio] for rack in racks])
        self.held, self.held_by_fit = (
            ((ends[..., 0] <= truths) & (truths <= ends[..., 1])).mean(axis=0)
            for ends in map(np.array, (crossings, fits))
        )
        self.half_widths = np.nanmedian(np.diff(crossings)[..., 0] / (2.0 * truths), axis=0)

    def __str__(self) -> str:
        crossing = f"crossing {listed(self.held, '.0%')}, ±{listed(self.half_widths, '.1%')}"
        return f"{crossing}; fit {listed(self.held_by_fit, '.0%')}; {self.seconds:.1f} s; blamed {self.blamed:.1%}"


def _ends(optimum: Any) -> list[list[float]]:
    figures = (optimum.salinity, optimum.solubilization_ratio) if optimum else (None, None)
    return [figure.interval if figure and figure.interval else [np.nan, np.nan] for figure in figures]


def of_shape(context: Context, shape: str) -> Iterator[Row]:
    rng = np.random.default_rng([SEED, *shape.encode()])
    clean = Tally(context, [shapes.made(shape, rng) for _ in range(SCANS)])
    is_narrow = all(clean.half_widths <= [0.03, 0.12]) and clean.seconds <= 1.0
    is_met = clean.held.min() >= 0.9 and clean.held_by_fit.min() >= 0.85 and is_narrow
    yield Row(shape, str(clean), "90 %, ±3 % / 12 %; 85 %; 1 s", bool(is_met))
    spoilt = Tally(context, [shapes.made(shape, rng, bad=1) for _ in range(SCANS)])
    yield Row("With a bad tube", f"{spoilt}; named {spoilt.named:.0%}", "80 %", bool(spoilt.held.min() >= 0.8))


def of_other_racks(context: Context) -> Iterator[Row]:
    rng = np.random.default_rng(SEED)
    for name, read, salinities, error in OTHER_RACKS:
        racks = [shapes.made(shape, rng, read, salinities, 0, error) for shape in OF_OTHER_RACKS * [*shapes.SHAPES]]
        yield Row(f"All shapes, {name}", str(Tally(context, racks)))


def run() -> Iterator[Row]:
    with seeded_store() as context:
        for shape in shapes.SHAPES:
            yield from of_shape(context, shape)
        yield from of_other_racks(context)
