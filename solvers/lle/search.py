"""The two ways to look for liquids: all that the Gibbs energy allows, or the oil and water split alone."""

import numpy as np

from models.compiled import routine
from models.lle.mixture import Mixture, evaluate, has_gibbs_function
from models.lle.records import Liquid
from solvers.lle.lattice import Lattice
from solvers.lle.newton import NOT_CONVERGED, equilibrate, rebalance
from solvers.lle.stability import UNSTABLE_BELOW, distance_near_pure, lowest_distance
from solvers.lle.substitution import substitute
from solvers.lle.workspace import Scratch, Workspace, copy_liquid, gibbs_energy, normalise

MAX_ROUNDS = 80
# A trial this far below the plane is worth adding without looking for a deeper one.
CLEARLY_UNSTABLE = -1e-5


@routine
def hold_feed(mixture: Mixture, liquid: Liquid, scratch: Scratch) -> None:
    liquid.amount = 1.0
    for i in range(mixture.components):
        liquid.x[i], liquid.ln_x[i] = scratch.feed[i], scratch.ln_feed[i]
    evaluate(mixture, liquid, True)


@routine
def search_globally(mixture: Mixture, lattice: Lattice, work: Workspace, scratch: Scratch) -> tuple[int, float]:
    """Add the liquid that the stability test finds, until it finds none. Return the count and the distance."""
    n, liquids, count = mixture.components, work.liquids, NOT_CONVERGED
    is_retry = False
    for round_number in range(MAX_ROUNDS):
        if count == NOT_CONVERGED or count > n or round_number == MAX_ROUNDS // 2:
            # Start from the feed; the second time, by another path: the deepest trial, and no head start.
            if is_retry:
                break
            count, is_retry = 1, round_number > 0
            hold_feed(mixture, liquids[0], scratch)
        enough = -np.inf if is_retry else CLEARLY_UNSTABLE
        distance = lowest_distance(mixture, lattice, liquids, count, scratch, enough)
        if distance >= UNSTABLE_BELOW:
            return count, distance
        if not (round_number == 0 and _split_by_substitution(mixture, liquids, scratch)):
            _admit_trial(scratch, liquids[count], n, distance)
        count = equilibrate(mixture, work, count + 1, scratch)
    return NOT_CONVERGED, np.nan


@routine
def _admit_trial(scratch: Scratch, liquid: Liquid, n: int, distance: float) -> None:
    """It enters with no amount. A trace too small to move the distance may not have converged, so it is set here."""
    copy_liquid(scratch.lowest, liquid, n)
    liquid.amount = 0.0
    for i in range(n):
        if liquid.x[i] < 1e-20:
            liquid.ln_x[i] = min(scratch.plane[i] + distance - liquid.ln_gamma[i], -40.0)
            liquid.x[i] = np.exp(liquid.ln_x[i])


@routine
def _split_by_substitution(mixture: Mixture, liquids: list[Liquid], scratch: Scratch) -> bool:
    """A head start for the first split. If it does not lower the energy, the feed is put back."""
    n = mixture.components
    unsplit = gibbs_energy(liquids, 1, n)
    copy_liquid(scratch.lowest, liquids[1], n)
    if substitute(mixture, liquids[0], liquids[1], scratch, 0.1, 3):
        rebalance(mixture, liquids, 2, scratch)
        if gibbs_energy(liquids, 2, n) < unsplit - 1e-9:
            return True
    hold_feed(mixture, liquids[0], scratch)
    return False


@routine
def search_locally(mixture: Mixture, work: Workspace, scratch: Scratch) -> int:
    """Follow the split that grows from pure oil and the rest of the feed, stable or not. Return the count.

    In a very non-ideal mixture substitution overshoots, and rounding decides whether it ends at the split. So where it
    finds none, a liquid is grown from the oil or the water by steps that only go downhill.
    """
    liquids = work.liquids
    count = _substitute_from_oil(mixture, work, scratch)
    if count == 2 or not has_gibbs_function(mixture):
        return count
    for pure in (mixture.oil, mixture.water):
        hold_feed(mixture, liquids[0], scratch)
        distance = distance_near_pure(mixture, liquids, pure, scratch)
        # A trial may slide away to a third kind of liquid. That counts only if the pure one is below the plane too.
        if distance < UNSTABLE_BELOW and (scratch.lowest.x[pure] > scratch.feed[pure] or scratch.plane[pure] > 0.0):
            _admit_trial(scratch, liquids[1], mixture.components, distance)
            if equilibrate(mixture, work, 2, scratch) == 2:
                return 2
    hold_feed(mixture, liquids[0], scratch)
    return count


@routine
def _substitute_from_oil(mixture: Mixture, work: Workspace, scratch: Scratch) -> int:
    liquids = work.liquids
    for i in range(mixture.components):
        liquids[0].ln_x[i] = -np.inf if i == mixture.oil else scratch.ln_feed[i]
        liquids[1].x[i] = 1.0 if i == mixture.oil else 0.0
    normalise(liquids[0], mixture.components)
    for p in range(2):
        evaluate(mixture, liquids[p], False)
    if not substitute(mixture, liquids[0], liquids[1], scratch, 1e-4, 200):
        hold_feed(mixture, liquids[0], scratch)
        return 1
    rebalance(mixture, liquids, 2, scratch)
    return equilibrate(mixture, work, 2, scratch)
