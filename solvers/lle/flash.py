"""Flash many feeds of one mixture. A single feed is a batch of one; nothing is kept between calls."""

from enum import IntEnum
from functools import partial
from typing import NamedTuple

import numpy as np

from models.arrays import Floats, Integers
from models.compiled import equation, kernel, routine
from models.lle.mixture import Mixture, Mixtures, depends_on_feed, evaluate, has_gibbs_function, set_feed, stacked
from models.lle.records import Liquid, fill
from solvers.deadline import check_deadline
from solvers.lle.lattice import Lattice, map_energy, new_lattice
from solvers.lle.newton import NOT_CONVERGED, potential_mismatch
from solvers.lle.search import hold_feed, search_globally, search_locally
from solvers.lle.stability import lowest_distance
from solvers.lle.workspace import Scratch, Workspace, gibbs_energy, new_workspace
from solvers.parallel import for_each_slice

FEEDS_PER_SLICE = 512
# Past four components a slice can take seconds, so the deadline is checked within it.
FEW_COMPONENTS, SLOW_FEEDS_PER_CHECK = 4, 32
# An absent component is carried at this trace, and reported as zero.
ABSENT = 1e-200


class Search(IntEnum):
    GLOBAL = 0
    LOCAL = 1
    # Test the feed as one liquid.
    NONE = 2


GLOBAL, LOCAL = int(Search.GLOBAL), int(Search.LOCAL)


class Flashes(NamedTuple):
    """The first axis is the feed. No liquids means that the flash did not converge.

    Liquids are ordered by falling fraction of the first component, then of the second, and so on. `distance`
    is the lowest tangent-plane distance, found at `trial`. Energies are of mixing, over RT, per mole of feed.
    """

    liquids: Integers
    amounts: Floats
    compositions: Floats
    distance: Floats
    trial: Floats
    gibbs_energy: Floats
    potential_residual: Floats
    balance_residual: Floats


def flash(mixture: Mixture, feeds: Floats, search: Search = Search.GLOBAL, threads: int | None = None) -> Flashes:
    """`feeds` holds mole fractions, a row for each feed. A model with no Gibbs function is searched locally."""
    rows, n = feeds.shape
    out = _blank_flashes(rows, n)
    feeds = np.ascontiguousarray(feeds)
    conditions = np.zeros(rows, np.int64)

    def flash_rows(present: tuple[bool, ...], group: Integers, part: slice) -> None:
        # A feed-dependent model is rewritten for each feed, so each thread needs its own.
        own = stacked([mixture])
        lattice = new_lattice(present)
        work = new_workspace(n)
        scratch = Scratch.zeros()
        chosen = group[part]
        step = FEEDS_PER_SLICE if n <= FEW_COMPONENTS else SLOW_FEEDS_PER_CHECK
        for start in range(0, len(chosen), step):
            check_deadline()
            _flash_feeds(own, conditions, int(search), feeds, chosen[start : start + step], lattice, work, scratch, out)

    for present, group in _by_components_present(feeds):
        for_each_slice(len(group), FEEDS_PER_SLICE, partial(flash_rows, present, group), threads)
    return out


def flash_each(mixtures: Mixtures, conditions: Integers, feeds: Floats, search: Search) -> Flashes:
    """Flash each feed in the mixture of its condition, on this thread. It is for a few feeds, many times over."""
    n = feeds.shape[1]
    out = _blank_flashes(*feeds.shape)
    work = new_workspace(n)
    scratch = Scratch.zeros()
    for present, group in _by_components_present(feeds):
        _flash_feeds(mixtures, conditions, int(search), feeds, group, new_lattice(present), work, scratch, out)
    return out


def _blank_flashes(rows: int, n: int) -> Flashes:
    return Flashes(
        liquids=np.zeros(rows, np.int64),
        amounts=np.zeros((rows, n)),
        compositions=np.zeros((rows, n, n)),
        distance=np.zeros(rows),
        trial=np.zeros((rows, n)),
        gibbs_energy=np.zeros(rows),
        potential_residual=np.zeros(rows),
        balance_residual=np.zeros(rows),
    )


def _by_components_present(feeds: Floats) -> list[tuple[tuple[bool, ...], Integers]]:
    if feeds.min() > ABSENT:
        return [((True,) * feeds.shape[1], np.arange(len(feeds)))]
    patterns, group_of = np.unique(feeds > ABSENT, axis=0, return_inverse=True)
    return [(tuple(pattern), np.flatnonzero(group_of == k)) for k, pattern in enumerate(patterns.tolist())]


def activity(mixture: Mixture, x: Floats, feed: Floats | None = None) -> tuple[Floats, Floats]:
    """ln γ and its Jacobian at `x`. A feed-dependent model takes its feed as `x` unless one is given."""
    liquid = Liquid.zeros()
    fill(liquid, x=x)
    _evaluate(mixture, liquid, np.array(x if feed is None else feed))
    return np.array(liquid.ln_gamma[: len(x)]), np.array(liquid.jacobian[: len(x), : len(x)])


@kernel
def _evaluate(mixture: Mixture, liquid: Liquid, feed: Floats) -> None:
    set_feed(mixture, feed)
    evaluate(mixture, liquid, True)


@kernel
def _flash_feeds(
    mixtures: Mixtures,
    conditions: Integers,
    search: int,
    feeds: Floats,
    rows: Integers,
    lattice: Lattice,
    work: Workspace,
    scratch: Scratch,
    out: Flashes,
) -> None:
    mapped = -1
    for row in rows:
        mixture = mixtures[conditions[row]]
        count, distance = _flash_feed(mixture, search, feeds[row], conditions[row] != mapped, lattice, work, scratch)
        mapped = conditions[row]
        if count != NOT_CONVERGED and count <= mixture.components:
            _report(work.liquids, count, mixture.components, scratch, distance, row, out)


@routine
def _flash_feed(
    mixture: Mixture,
    search: int,
    feed: Floats,
    is_new_mixture: bool,
    lattice: Lattice,
    work: Workspace,
    scratch: Scratch,
) -> tuple[int, float]:
    set_feed(mixture, feed)
    if is_new_mixture or depends_on_feed(mixture):
        map_energy(mixture, lattice, scratch.trial)
    for i in range(mixture.components):
        scratch.feed[i] = max(feed[i], ABSENT)
        scratch.ln_feed[i] = np.log(scratch.feed[i])
    if search == GLOBAL and has_gibbs_function(mixture):
        return search_globally(mixture, lattice, work, scratch)
    hold_feed(mixture, work.liquids[0], scratch)
    count = search_locally(mixture, work, scratch) if search in (GLOBAL, LOCAL) else 1
    return count, lowest_distance(mixture, lattice, work.liquids, count, scratch, -np.inf)


@routine
def _report(
    liquids: list[Liquid], count: int, n: int, scratch: Scratch, distance: float, row: int, out: Flashes
) -> None:
    out.gibbs_energy[row] = gibbs_energy(liquids, count, n)
    if not np.isfinite(out.gibbs_energy[row] + distance):
        return
    out.liquids[row], out.distance[row] = count, distance
    out.potential_residual[row] = potential_mismatch(liquids, count, n)
    for p in range(count):
        place = 0
        for other in range(count):
            place += _precedes(liquids[other], liquids[p], n, scratch)
        out.amounts[row, place] = liquids[p].amount
        for i in range(n):
            out.compositions[row, place, i] = liquids[p].x[i] if scratch.feed[i] > ABSENT else 0.0
    for i in range(n):
        out.trial[row, i] = scratch.lowest.x[i] if scratch.feed[i] > ABSENT else 0.0
        surplus = -scratch.feed[i]
        for p in range(count):
            surplus += liquids[p].amount * liquids[p].x[i]
        out.balance_residual[row] = max(out.balance_residual[row], abs(surplus))


@equation
def _precedes(first: Liquid, second: Liquid, n: int, scratch: Scratch) -> bool:
    for i in range(n):
        if scratch.feed[i] > ABSENT and abs(first.ln_x[i] - second.ln_x[i]) > 1e-8:
            return first.ln_x[i] > second.ln_x[i]  # type: ignore[no-any-return]
    return False
