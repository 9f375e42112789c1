"""Choose the next measurements that most narrow a fit's parameters (greedy Bayesian D-optimal design)."""

import numpy as np

from models.arrays import Floats


def most_informative(covariance: Floats, sensitivities: Floats, count: int) -> tuple[list[int], Floats]:
    """Return the chosen candidates, and the covariance expected once they are measured.

    `sensitivities` is indexed [draw, candidate, reading, parameter] and is in units of each reading's noise.
    Averaging over draws of the parameters keeps a choice from resting on a kink that may lie elsewhere.
    """
    covariances = np.repeat(covariance[None], len(sensitivities), axis=0)
    identity, chosen = np.eye(sensitivities.shape[2]), list[int]()
    for _ in range(count):
        spread = identity + sensitivities @ covariances[:, None] @ sensitivities.swapaxes(2, 3)
        gain = np.linalg.slogdet(spread)[1].mean(axis=0)
        gain[chosen] = -np.inf
        chosen.append(best := int(gain.argmax()))
        pull = sensitivities[:, best] @ covariances
        covariances = covariances - pull.swapaxes(1, 2) @ np.linalg.solve(spread[:, best], pull)
    return chosen, covariances.mean(axis=0)
