"""Choose the next measurements that most narrow a fit's parameters (greedy Bayesian D-optimal design)."""

import numpy as np

from models.arrays import Flags, Floats


def most_informative(covariance: Floats, sensitivities: Floats, count: int) -> tuple[list[int], Floats]:
    """Return the chosen candidates, and the covariance expected once they are measured.

    `sensitivities` is indexed [draw, candidate, reading, parameter] and is in units of each reading's noise.
    Averaging over draws of the parameters keeps a choice from resting on a kink that may lie elsewhere.
    """
    covariances = np.repeat(covariance[None], len(sensitivities), axis=0)
    identity = np.eye(sensitivities.shape[2])
    chosen: list[int] = []
    for _ in range(count):
        spread = identity + sensitivities @ covariances[:, None] @ sensitivities.swapaxes(2, 3)
        gain = np.linalg.slogdet(spread)[1].mean(axis=0)
        gain[chosen] = -np.inf
        best = int(gain.argmax())
        chosen.append(best)
        pull = sensitivities[:, best] @ covariances
        covariances = covariances - pull.swapaxes(1, 2) @ np.linalg.solve(spread[:, best], pull)
    return chosen, covariances.mean(axis=0)


def most_telling(
    covariance: Floats, sensitivities: Floats, target: Floats, count: int, may_lead: Flags
) -> tuple[list[int], Floats]:
    """As `most_informative`, but for the least summed variance of `target` times the parameters (L-optimal design).

    `sensitivities` is indexed [candidate, reading, parameter]. The first choice is one that `may_lead`, and a candidate
    may be chosen again.
    """
    identity = np.eye(sensitivities.shape[1])
    chosen: list[int] = []
    for _ in range(count):
        pulls = sensitivities @ covariance
        spreads = identity + pulls @ sensitivities.swapaxes(1, 2)
        at_target = pulls @ target.T
        gain = np.einsum("crt,crt->c", at_target, np.linalg.solve(spreads, at_target))
        if not chosen:
            gain = np.where(may_lead, gain, -np.inf)
        best = int(gain.argmax())
        chosen.append(best)
        covariance = covariance - pulls[best].T @ np.linalg.solve(spreads[best], pulls[best])
    return chosen, covariance
