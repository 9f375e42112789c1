"""How likely a scan's ratios are under Gaussian accounts of them, with and without tubes that may be bad.

An account gives the ratios a mean and a covariance. A bad reading follows none: a gel swells it, and a slip may put it
anywhere. Leaving readings B out of an account with the precision P and the misses z changes its log density by

    ½ aᵀ e - ½ ln det P_BB + ½ |B| ln 2π,    a = (P z)_B,    e = P_BB⁻¹ a

so one inverse serves for all the suspects. e is how far they lie above what the other readings predict.
"""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from models.arrays import Flags, Floats, Integers
from solvers.fitting.scans.noise import USUAL_NOISE, USUAL_NOISE_SPREAD

# The odds that a tube is bad: near the crossing, where gels mostly form, and elsewhere.
BAD_NEAR, BAD_ELSEWHERE = 0.03, 0.01
# The odds that a gel's neighbour is one too. A slip says nothing of its neighbour.
GEL_BESIDE_GEL = 0.4
# Half of the bad tubes are slips, which fall within about this many times the ratio at the crossing.
SLIP_REACH = 2.0
# The rest are gels. As shares of a reading: their usual swelling, its spread, and the further spread of each reading.
SWELLING, SWELLING_SPREAD, OWN_SPREAD = 0.45, 0.2, 0.13
# The noises that are weighed: as a share of the ratio at the crossing, and the power of the ratio that they grow with.
NOISES = np.array(list(product((0.008, 0.018, 0.036, 0.07, 0.14), (0.0, 1.0))))
LOG_NOISE_PRIOR = -0.5 * (np.log(NOISES[:, 0] / USUAL_NOISE) / USUAL_NOISE_SPREAD) ** 2
LOG_NOISE_PRIOR -= np.logaddexp.reduce(LOG_NOISE_PRIOR)
HALF_LOG_TWO_PI = 0.5 * np.log(2.0 * np.pi)


class Ratios(NamedTuple):
    """A scan's solubilization ratios in order of salinity, with at most one of each liquid from a tube.

    `place` counts them among all of the scan's ratios. `shared` is the share of each one's noise that is common to
    its tube, and `salinity_error` is in ln S.
    """

    place: Integers
    tube: Integers
    log_salinity: Floats
    is_oil: Flags
    ratio: Floats
    weight: Floats
    shared: Floats
    salinity_error: float

    def only(self, kept: Flags) -> "Ratios":
        arrays = {name: column[kept] for name, column in self._asdict().items() if isinstance(column, np.ndarray)}
        return Ratios(**arrays, salinity_error=self.salinity_error)

    @property
    def overlap(self) -> bool:
        """Whether some tube shows both."""
        return bool(np.isin(self.tube[self.is_oil], self.tube[~self.is_oil]).any())

    @property
    def same_tube(self) -> Flags:
        return self.tube[:, None] == self.tube  # type: ignore[no-any-return]

    def reading_covariances(self, size: float) -> Floats:
        """Indexed [noise, reading, reading]. `size` is the ratio at the crossing."""
        growth = np.maximum(self.ratio / size, 0.1) ** NOISES[:, 1:]
        spread = size * NOISES[:, :1] * growth / np.sqrt(self.weight / np.median(self.weight))
        correlation = np.outer(self.shared, self.shared) * self.same_tube
        np.fill_diagonal(correlation, 1.0)
        return spread[:, :, None] * spread[:, None, :] * correlation  # type: ignore[no-any-return]


class AsRatios(NamedTuple):
    """The ratios come from the `readings` with these indices, each as `offset + factor · reading`."""

    ratios: Ratios
    readings: Integers
    offset: Floats
    factor: Floats

    def of(self, values: Floats) -> Floats:
        """`values` has an entry for each of the scan's readings."""
        return self.offset + self.factor * values[self.readings]


class Suspects(NamedTuple):
    """Sets of readings that may be bad, the empty one first. `readings` is indexed [set, place] and padded with -1.

    `log_prior` takes the tubes as independent, and `log_together` is added to it if they are gels. `sizes` are the
    ratios, and `log_slip` is the density of each set's readings if they are slips.
    """

    readings: Integers
    tubes: list[tuple[int, ...]]
    log_prior: Floats
    log_together: Floats
    sizes: Floats
    log_slip: Floats


class _Set(NamedTuple):
    tubes: tuple[int, ...]
    readings: list[int]
    odds: float
    together: float = 1.0


def suspects_among(ratios: Ratios, size: float, is_near: Flags) -> Suspects:
    """Each tube, either reading of a tube that has two, and each pair of tubes. `is_near` is for each reading."""
    of_tube = {tube: np.flatnonzero(ratios.tube == tube).tolist() for tube in dict.fromkeys(ratios.tube.tolist())}
    odds = {tube: BAD_NEAR if is_near[readings[0]] else BAD_ELSEWHERE for tube, readings in of_tube.items()}
    sets = [_Set((), [], 1.0)]
    for tube, readings in of_tube.items():
        ways = [readings] if len(readings) == 1 else [readings, readings[:1], readings[1:]]
        sets += [_Set((tube,), way, odds[tube] / len(ways)) for way in ways]
    for (first, one), (second, other) in combinations(enumerate(of_tube), 2):
        together = GEL_BESIDE_GEL / max(odds[one], odds[other]) if second == first + 1 else 1.0
        sets.append(_Set((one, other), of_tube[one] + of_tube[other], odds[one] * odds[other], together))
    padded = np.array([each.readings + [-1] * (4 - len(each.readings)) for each in sets])
    log_slips = np.append(-np.log(SLIP_REACH * np.maximum(size, ratios.ratio)), 0.0)
    return Suspects(
        readings=padded,
        tubes=[each.tubes for each in sets],
        log_prior=np.log([each.odds for each in sets]),
        log_together=np.log([each.together for each in sets]),
        sizes=np.maximum(ratios.ratio, 0.5 * size),
        log_slip=log_slips[padded].sum(axis=1),
    )


def log_evidence(misses: Floats, covariances: Floats, suspects: Suspects) -> Floats:
    """Indexed [account, set], with each set's prior. `misses` is observed less expected, indexed [account, reading]."""
    precision = np.ascontiguousarray(np.linalg.inv(covariances).transpose(1, 2, 0))
    pulls = np.einsum("ija,aj->ia", precision, misses)
    log_roots = np.log(np.einsum("aii->ai", np.linalg.cholesky(covariances))).sum(axis=1)
    with_all = -0.5 * np.einsum("ia,ai->a", pulls, misses) - log_roots - len(pulls) * HALF_LOG_TWO_PI
    evidence = with_all + suspects.log_prior[:, None]
    counts = (suspects.readings >= 0).sum(axis=1)
    for count in np.unique(counts[1:]):
        alike = counts == count
        places = suspects.readings[alike, :count].T
        gain, excesses = _left_out(precision[places[:, None], places], pulls[places])
        as_gel = _log_gel_density(excesses, suspects.sizes[places, None]) + suspects.log_together[alike, None]
        evidence[alike] += gain + np.logaddexp(suspects.log_slip[alike, None], as_gel) - np.log(2.0)
    return evidence.T  # type: ignore[no-any-return]


def _left_out(blocks: Floats, pulls: Floats) -> tuple[Floats, Floats]:
    """The change in log density, and e, by taking out one reading at a time. The readings' axes come first."""
    pivot = np.maximum(blocks[0, 0], 1e-100)
    gain = 0.5 * (pulls[0] ** 2 / pivot - np.log(pivot)) + HALF_LOG_TWO_PI
    excess = pulls[0] / pivot
    if len(pulls) == 1:
        return gain, excess[None]
    column = blocks[1:, 0] / pivot
    more, others = _left_out(blocks[1:, 1:] - column[:, None] * blocks[0, 1:], pulls[1:] - column * pulls[0])
    return gain + more, np.concatenate([[excess - (column * others).sum(axis=0)], others])


def _log_gel_density(excesses: Floats, sizes: Floats) -> Floats:
    """A normal one, whose readings share most of their swelling."""
    unusual = excesses / sizes - SWELLING
    count = len(excesses)
    together = OWN_SPREAD**2 + count * SWELLING_SPREAD**2
    squares = ((unusual**2).sum(axis=0) - SWELLING_SPREAD**2 * unusual.sum(axis=0) ** 2 / together) / OWN_SPREAD**2
    log_spreads = np.log(sizes).sum(axis=0) + (count - 1) * np.log(OWN_SPREAD) + 0.5 * np.log(together)
    return -0.5 * squares - log_spreads - count * HALF_LOG_TWO_PI  # type: ignore[no-any-return]
