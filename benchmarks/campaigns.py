"""How well a campaign fit predicts, what planning its scans gains, and how its time grows. Campaigns are synthetic."""

import time
from collections.abc import Iterator

import numpy as np

from benchmarks.fits import listed, seeded_store
from benchmarks.report import Row
from service.context import Context
from service.planning.schemas import SlugRequest
from service.planning.slugs import design_slugs
from tests.support import synthetic_campaigns as synthetic
from tests.support.campaign_trials import (
    SLUG,
    at_unseen_states,
    between_blends,
    errors_as_scans_are_added,
    fitted,
    true_chance,
)
from tests.support.synthetic import fit

CAMPAIGNS, STATES, MISFITS, PLANS, BOWS = 30, 8, 20, 16, 20
INTERACTION, FIRST_SCANS, WANTED_ERROR = 0.15, 7, 0.02


def accuracy(context: Context) -> Iterator[Row]:
    trials, alarms, slugs = [], [], []
    for seed in range(500, 500 + CAMPAIGNS):
        campaign, codes = fitted(context, synthetic.campaign(seed))
        trials.append(at_unseen_states(context, campaign, np.random.default_rng([seed, 2]), STATES))
        alarms.append([code in codes for code in ("lack_of_fit", "scan_disagrees")])
        best, rng = design_slugs(campaign, SlugRequest(**SLUG), context.catalog()).slugs[-1], np.random.default_rng(0)
        slugs.append([best.probability_of_low_tension, *(true_chance(best.wt_pct, rng, each) for each in (0.4, 0.0))])
    errors, covered, new_scans = (np.vstack(each) for each in zip(*trials, strict=True))
    medians, label = np.median(errors, axis=0), f"{len(errors)} unseen states of {CAMPAIGNS} campaigns"
    yield Row(
        f"Median error in S* / σ*, {label}", listed(medians, ".1%"), "5 % / 12 %", bool(all(medians <= [0.05, 0.12]))
    )
    for name, hits in (("`model_interval` holds the truth", covered), ("`interval` holds a new scan", new_scans)):
        shares = hits.mean(axis=0)
        yield Row(name, listed(shares, ".1%"), "90 to 99 %", bool(all((shares >= 0.90) & (shares <= 0.99))))
    yield Row("False `lack_of_fit` / `scan_disagrees`", listed(np.mean(alarms, axis=0), ".0%"))
    label = "The best slug's chance of a low tension: claimed / true with Huh's constant in doubt / true"
    yield Row(label, listed(np.mean(slugs, axis=0), ".0%"))


def bends(context: Context) -> Iterator[Row]:
    for name, shares in (("two", [0.25, 0.8]), ("three", [0.525, 0.25, 0.8])):
        held, reach = np.transpose([between_blends(context, 4000 + seed, shares) for seed in range(BOWS)])
        label = f"`model_interval` holds a bowed S* between {name} blends, with eight scans"
        yield Row(label, f"{held.sum():.0f} of {BOWS}, half-width {np.median(reach):.0%}")
    warned = sum(
        "lack_of_fit" in fitted(context, synthetic.campaign(1000 + seed, interaction=INTERACTION))[1]
        for seed in range(MISFITS)
    )
    label = f"Warned of an interaction of temperature and blend, {INTERACTION:.0%} in S* at the corners"
    yield Row(label, f"{warned} of {MISFITS}", "most", warned > MISFITS / 2)


def planning(context: Context) -> Iterator[Row]:
    needed = {}
    for name, is_planned in (("planned", True), ("random", False)):
        runs = [errors_as_scans_are_added(context, 2000 + seed, is_planned, FIRST_SCANS) for seed in range(PLANS)]
        errors = np.sqrt(np.mean(np.square(runs), axis=0))
        yield Row(
            f"RMS error in the reservoir's S* after 0, 2, ... more {name} scans, {PLANS} campaigns",
            listed(errors[::2], ".1%"),
        )
        needed[name] = next((k for k in range(errors.size) if errors[k:].max() <= WANTED_ERROR), errors.size)
    shown = {name: f"{count}" if count < errors.size else f"over {count - 1}" for name, count in needed.items()}
    figure = f"{shown['planned']} planned, {shown['random']} random"
    label = f"Scans after the first {FIRST_SCANS} to stay within {WANTED_ERROR:.0%}"
    yield Row(label, figure, "fewer planned", needed["planned"] < needed["random"])


def speed(context: Context) -> Iterator[Row]:
    """Every scan is new to the process, so none comes from its cache."""

    def seconds(**request: object) -> float:
        start = time.process_time()
        fit(context, **request)
        return time.process_time() - start

    rng = np.random.default_rng(3000)
    tubes = [synthetic.scan(synthetic.REFERENCE, rng)["observations"] for _ in range(15)]
    single = np.median(
        [seconds(type="salinity_scan", formulation=synthetic.UNKNOWN, observations=each) for each in tubes]
    )
    small = np.median([seconds(**synthetic.campaign(3001 + seed)) for seed in range(3)])
    large = seconds(**synthetic.campaign(3100, 140))
    yield Row(
        "14 scans against one",
        f"{small / single:.1f}× ({small:.1f} against {single:.2f} s)",
        "at most 30×",
        small <= 30 * single,
    )
    yield Row("140 scans against 14", f"{large / small:.1f}× ({large:.0f} s)", "at most 15×", large <= 15 * small)


def run() -> Iterator[Row]:
    with seeded_store() as context:
        for section in (speed, accuracy, bends, planning):
            yield from section(context)
