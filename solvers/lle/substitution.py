"""Successive substitution for two liquids: cheap, and sure of its direction far from the answer."""

import numpy as np

from models.arrays import Floats
from models.compiled import routine
from models.lle.mixture import Mixture, evaluate
from models.lle.records import Liquid
from solvers.lle.workspace import Scratch, normalise

LARGEST_LN_K = 300.0


@routine
def substitute(
    mixture: Mixture, first: Liquid, second: Liquid, scratch: Scratch, tolerance: float, iterations: int
) -> bool:
    """Iterate K = γ_first / γ_second from two evaluated liquids. Return whether both keep an amount."""
    n, ln_k, k = mixture.components, scratch.previous, scratch.step
    damping, last_change, share = 1.0, np.inf, 0.5
    for i in range(n):
        ln_k[i] = first.ln_gamma[i] - second.ln_gamma[i]
    for _ in range(iterations):
        for i in range(n):
            ln_k[i] = min(max(ln_k[i], -LARGEST_LN_K), LARGEST_LN_K)
            k[i] = np.exp(ln_k[i])
        share = _rachford_rice(scratch.feed, k, n, share)
        for i in range(n):
            first.ln_x[i] = scratch.ln_feed[i] - np.log(1.0 - share + share * k[i])
            second.ln_x[i] = first.ln_x[i] + ln_k[i]
        first.amount, second.amount = 1.0 - share, share
        for liquid in (first, second):
            normalise(liquid, n)
            evaluate(mixture, liquid, False)
        change = 0.0
        for i in range(n):
            change = max(change, abs(first.ln_gamma[i] - second.ln_gamma[i] - ln_k[i]))
        if change < tolerance:
            break
        if change > 0.9 * last_change:
            damping = max(0.5 * damping, 0.1)
        last_change = change
        for i in range(n):
            ln_k[i] += damping * (first.ln_gamma[i] - second.ln_gamma[i] - ln_k[i])
    return 0.0 < share < 1.0


@routine
def _rachford_rice(feed: Floats, k: Floats, n: int, share: float) -> float:
    """The second liquid's share of the feed, held within [0, 1]."""
    at_zero = at_one = 0.0
    for i in range(n):
        at_zero += feed[i] * (k[i] - 1.0)
        at_one += feed[i] * (1.0 - 1.0 / k[i])
    if at_zero <= 0.0 or at_one >= 0.0:
        return 0.0 if at_zero <= 0.0 else 1.0
    low, high = 0.0, 1.0
    for _ in range(100):
        if not low < share < high:
            share = 0.5 * (low + high)
        value = slope = 0.0
        for i in range(n):
            term = (k[i] - 1.0) / (1.0 - share + share * k[i])
            value += feed[i] * term
            slope += feed[i] * term * term
        low, high = (share, high) if value > 0.0 else (low, share)
        if abs(value) < 1e-7 * slope * min(share, 1.0 - share):
            break
        share += value / slope
    return min(max(share, low), high)
