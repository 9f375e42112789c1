"""What a fit asks of many mixtures at once: activities and curvatures at given liquids, and the splits near them."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats, Integers
from models.compiled import equation, kernel, routine
from models.lle.mixture import Mixture, Mixtures, evaluate, set_feed, stacked
from models.lle.records import Liquid
from solvers.lle.basis import to_moles
from solvers.lle.clouds import Clouds, nearest_on_binodal
from solvers.lle.flash import ABSENT
from solvers.lle.linear import factor_curvature
from solvers.lle.newton import equilibrate, plan_step, rebalance
from solvers.lle.workspace import Scratch, Workspace, new_workspace

# Newton's method works in logarithms, so it starts a fraction that was printed as zero at this share of the feed's.
UNSEEN_SHARE = 1e-4
# The change in one ln γ by which a split's response is found.
NUDGE = 1e-6


class Spots(NamedTuple):
    """Compositions, each with its condition and with the feed that a feed-dependent model is held at."""

    compositions: Floats
    conditions: Integers
    feeds: Floats


class Starts(NamedTuple):
    """For each feed, a guess of its liquids, [feed, liquid, component], and of their shares, [feed, liquid].

    All are on the basis of `per_mole`.
    """

    feeds: Floats
    conditions: Integers
    liquids: Floats
    shares: Floats
    per_mole: Floats


class _Tables(NamedTuple):
    """Room for one split. `places` has the liquid that stands for each start, and `responses` a row for each ln γ."""

    places: Integers
    responses: Floats


def ln_gammas(mixtures: Mixtures, spots: Spots) -> Floats:
    """Indexed [..., spot, component], where the leading axes are those of `mixtures`."""
    return _survey(mixtures, spots, False)[..., :-1]


def curvatures(mixtures: Mixtures, spots: Spots) -> Floats:
    """The Gibbs energy's curvature over an ideal mixture's, [..., spot]. Where it is negative, a liquid must split."""
    return _survey(mixtures, spots, True)[..., -1]


def curvatures_of(mixture: Mixture, compositions: Floats) -> Floats:
    """Of one mixture. A feed-dependent model takes each composition as its own feed."""
    return curvatures(stacked([mixture]), Spots(compositions, np.zeros(len(compositions), np.int64), compositions))


def _survey(mixtures: Mixtures, spots: Spots, with_curvature: bool) -> Floats:
    rows = mixtures.reshape(-1, mixtures.shape[-1])
    count, n = spots.compositions.shape
    # Any other layout in memory would compile the kernel again.
    spots = Spots(np.ascontiguousarray(spots.compositions), spots.conditions, np.ascontiguousarray(spots.feeds))
    out = np.zeros((len(rows), count, n + 1))
    _survey_spots(rows, spots, with_curvature, Scratch.zeros(), out)
    return out.reshape(*mixtures.shape[:-1], count, n + 1)


def splits_near(mixtures: Mixtures, starts: Starts) -> Floats:
    """Flash each feed by Newton's method from its start. The split that is found may be metastable.

    `mixtures` is indexed [model, variant, condition]. Each variant after the first differs from the first so little
    that its split follows linearly, which is how a fit gets its derivatives. The result is indexed
    [model, variant, feed, :] and holds the liquid nearest each start, and then the second one's share, all on the
    starts' basis. A feed that does not split is each of its liquids, with a share of one half.
    """
    count, liquids, n = starts.liquids.shape
    starts = starts._replace(feeds=np.ascontiguousarray(starts.feeds), liquids=np.ascontiguousarray(starts.liquids))
    feeds = to_moles(starts.feeds, starts.per_mole)
    out = np.empty((*mixtures.shape[:2], count, liquids * n + 1))
    tables = _Tables(np.empty(liquids, np.int64), np.empty((liquids * n, liquids * n + 1)))
    _split_feeds(mixtures, starts, feeds, tables, new_workspace(n), Scratch.zeros(), out)
    return out


def warm_up(mixture: Mixture, feed: Floats) -> None:
    """Compile or load the kernels that fits use."""
    curvatures_of(mixture, feed[None])
    mixtures = stacked([mixture])[None, None]
    conditions = np.zeros(1, np.int64)
    ones = np.ones(feed.size)
    splits_near(mixtures, Starts(feed[None], conditions, np.array([[feed, feed]]), np.full((1, 2), 0.5), ones))
    nearest_on_binodal(mixtures, Clouds(feed[None], ones[None], conditions, conditions, ones))


@kernel
def _survey_spots(mixtures: Mixtures, spots: Spots, with_curvature: bool, scratch: Scratch, out: Floats) -> None:
    liquid, n = scratch.trial, spots.compositions.shape[1]
    for row in range(out.shape[0]):
        for spot in range(out.shape[1]):
            mixture = mixtures[row][spots.conditions[spot]]
            set_feed(mixture, spots.feeds[spot])
            for i in range(n):
                liquid.x[i] = spots.compositions[spot, i]
            evaluate(mixture, liquid, with_curvature)
            for i in range(n):
                out[row, spot, i] = liquid.ln_gamma[i]
            if with_curvature:
                out[row, spot, n] = _curvature(liquid, n, scratch)


@equation
def _curvature(liquid: Liquid, n: int, scratch: Scratch) -> float:
    """The determinant of I + J diag(x). Its sign is set apart, since two unstable directions would cancel."""
    is_convex, determinant = factor_curvature(liquid, n, scratch, False), 1.0
    for i in range(n):
        determinant /= abs(scratch.factors[i, i])
    return determinant if is_convex else -determinant


@kernel
def _split_feeds(
    mixtures: Mixtures, starts: Starts, feeds: Floats, tables: _Tables, work: Workspace, scratch: Scratch, out: Floats
) -> None:
    _, wanted, n = starts.liquids.shape
    for model in range(out.shape[0]):
        for line in range(out.shape[2]):
            condition, first = starts.conditions[line], out[model, 0, line]
            mixture = mixtures[model][0][condition]
            _begin(mixture, starts, line, feeds[line], work.liquids, scratch)
            count = equilibrate(mixture, work, wanted, scratch)
            if count < 2:
                for variant in range(out.shape[1]):
                    for column in range(wanted * n):
                        out[model, variant, line, column] = starts.feeds[line, column % n]
                    out[model, variant, line, wanted * n] = 0.5
                continue
            _match(work.liquids, count, starts.liquids[line], starts.per_mole, tables.places)
            _report(work, count, starts.per_mole, tables.places, scratch, first)
            if out.shape[1] > 1:
                _find_responses(work, count, starts.per_mole, tables, scratch, first)
            for variant in range(1, out.shape[1]):
                own = mixtures[model][variant][condition]
                set_feed(own, feeds[line])
                _respond(own, work.liquids, count, tables.responses, scratch, first, out[model, variant, line])


@routine
def _begin(mixture: Mixture, starts: Starts, line: int, feed: Floats, liquids: list[Liquid], scratch: Scratch) -> None:
    set_feed(mixture, feed)
    _, count, n = starts.liquids.shape
    for i in range(n):
        scratch.feed[i] = max(feed[i], ABSENT)
    for p in range(count):
        liquid, moles = liquids[p], 0.0
        for i in range(n):
            moles += starts.liquids[line, p, i] / starts.per_mole[i]
        liquid.amount = starts.shares[line, p] * moles
        for i in range(n):
            liquid.x[i] = max(starts.liquids[line, p, i] / starts.per_mole[i] / moles, UNSEEN_SHARE * scratch.feed[i])
            liquid.ln_x[i] = np.log(liquid.x[i])
    rebalance(mixture, liquids, count, scratch)


@routine
def _match(liquids: list[Liquid], count: int, started: Floats, per_mole: Floats, places: Integers) -> None:
    """Pair the liquids with the starts by nearness. If a liquid was lost, another stands for two starts."""
    for p in range(places.size):
        places[p] = min(p, count - 1)
        for other in range(count if count < places.size else 0):
            if _miss(liquids[other], started[p], per_mole) < _miss(liquids[places[p]], started[p], per_mole):
                places[p] = other
    for _ in range(places.size - 1):
        for p in range(places.size):
            for q in range(p):
                one, another = liquids[places[p]], liquids[places[q]]
                as_they_are = _miss(one, started[p], per_mole) + _miss(another, started[q], per_mole)
                if _miss(one, started[q], per_mole) + _miss(another, started[p], per_mole) < as_they_are:
                    places[p], places[q] = places[q], places[p]


@equation
def _miss(liquid: Liquid, start: Floats, per_mole: Floats) -> float:
    size = squares = 0.0
    for i in range(per_mole.size):
        size += liquid.x[i] * per_mole[i]
    for i in range(per_mole.size):
        squares += (liquid.x[i] * per_mole[i] / size - start[i]) ** 2
    return squares


@routine
def _report(work: Workspace, count: int, per_mole: Floats, places: Integers, scratch: Scratch, row: Floats) -> None:
    """The liquids as one more Newton step would leave them."""
    n, whole = per_mole.size, 0.0
    plan_step(work, count, n, scratch, False)
    for i in range(n):
        whole += scratch.feed[i] * per_mole[i]
    for place in range(places.size):
        liquid, move, size = work.liquids[places[place]], work.moves[places[place]], 0.0
        for i in range(n):
            amount = liquid.x[i] * (1.0 + move.ln_x_change[i]) * per_mole[i] if scratch.feed[i] > ABSENT else 0.0
            row[place * n + i] = amount
            size += amount
        for i in range(n):
            row[place * n + i] /= size
        if place == 1:
            row[places.size * n] = (liquid.amount + move.amount_change) * size / whole


@routine
def _find_responses(
    work: Workspace, count: int, per_mole: Floats, tables: _Tables, scratch: Scratch, first: Floats
) -> None:
    """How the row `first` follows each ln γ of each liquid after the first. Only differences from the first count."""
    n = per_mole.size
    for p in range(1, count):
        liquid = work.liquids[p]
        for i in range(n):
            ln_gamma, response = liquid.ln_gamma[i], tables.responses[p * n + i]
            liquid.ln_gamma[i] += NUDGE
            _report(work, count, per_mole, tables.places, scratch, response)
            liquid.ln_gamma[i] = ln_gamma
            for column in range(first.size):
                response[column] = (response[column] - first[column]) / NUDGE


@routine
def _respond(
    variant: Mixture, liquids: list[Liquid], count: int, responses: Floats, scratch: Scratch, first: Floats, row: Floats
) -> None:
    n, trial, of_the_first = variant.components, scratch.trial, scratch.step
    for column in range(first.size):
        row[column] = first[column]
    for p in range(count):
        for i in range(n):
            trial.x[i] = liquids[p].x[i]
        evaluate(variant, trial, False)
        for i in range(n):
            change = trial.ln_gamma[i] - liquids[p].ln_gamma[i]
            if p == 0:
                of_the_first[i] = change
            elif change != of_the_first[i]:
                change -= of_the_first[i]
                for column in range(first.size):
                    row[column] += change * responses[p * n + i, column]
