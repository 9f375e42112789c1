"""The oil and water ratios as two smooth curves, with no model of the microemulsion.

Each curve is a straight line, plus a Gaussian process, plus perhaps a kink at the crossing, in

    u = steepness · (ln S - centre),    z = (r^λ - 1) / λ,    r = (σ + c) / (size + c)

λ = 1 straightens lines, 0 exponentials and -1 hyperbolas. An account is one λ, one roughness and one
noise of reading. None is chosen: each counts by how likely it makes the readings.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import boxcox

from models.arrays import Flags, Floats
from solvers.fitting.scans.suspects import LOG_NOISE_PRIOR, Ratios, Suspects, log_evidence, suspects_among

POWERS = np.array([-1.0, -0.5, 0.0, 0.5, 1.0])
# Standard deviations in z: of the process, and of the multiple of |u| that makes the kink.
ROUGHNESSES = np.array([(0.12, 0.0), (0.3, 0.0), (0.1, 0.4), (0.5, 0.4)])
# Of the first curves, which only give the others their centre and their slopes.
STIFF, STIFF_NOISE = np.array([0.2, 0.0]), 0.07
# In u: the length of the process, and the step over which slopes are taken.
LENGTH, STEP = 1.2, 0.1
# c, as a share of the size. It keeps a ratio near zero from weighing without limit.
SHIFT = 0.08
# The doubt of each line's height and slope, about 0 and ±1.
LINE_SPREAD = 1.0
# Those nearest to the crossing are used. The work grows with the cube of their number.
MOST_TUBES, LEAST_READINGS = 20, 4
LEAST_STEEPNESS = 0.05
# In u: a tube is near the crossing while its ratios are within about a factor of two of σ*.
NEAR = 0.7


class Frame(NamedTuple):
    """Roughly where the curves cross, the ratio there, and how fast its logarithm changes with ln S."""

    centre: float
    size: float
    steepness: float

    @property
    def unit(self) -> float:
        """The change in σ that changes r by 1."""
        return self.size * (1.0 + SHIFT)

    def along(self, log_salinity: Floats) -> Floats:
        return self.steepness * (log_salinity - self.centre)

    def relative(self, ratio: Floats) -> Floats:
        return np.maximum(ratio / self.size + SHIFT, 0.5 * SHIFT) / (1.0 + SHIFT)

    def ratio_of(self, relative: Floats) -> Floats:
        return self.size * (relative * (1.0 + SHIFT) - SHIFT)


class Curves(NamedTuple):
    """`misses` from the lines' prior and their `covariances` are in z, and `evidence` is indexed [account, set]."""

    ratios: Ratios
    frame: Frame
    suspects: Suspects
    power: Floats
    roughness: Floats
    misses: Floats
    covariances: Floats
    evidence: Floats


def smooth_curves(ratios: Ratios) -> Curves | None:
    """None if there are too few readings, or if oil does not gain on water as salinity rises."""
    if ratios.ratio.size < LEAST_READINGS or (frame := _frame_of(ratios)) is None:
        return None
    ratios = ratios.only(_are_nearest(ratios, frame))
    frame = _centred(ratios, frame)
    u, misses, stretch = _transformed(ratios, frame)
    stretches = stretch[:, :, None] * stretch[:, None, :]

    # The axes are now [power, roughness, noise, reading, reading].
    same_curve = ratios.is_oil[:, None] == ratios.is_oil
    of_curves = same_curve * covariance(u[:, None], u, ROUGHNESSES.T[:, :, None, None])
    of_reading = stretches[:, None] * ratios.reading_covariances(frame.size)
    above, below = np.hsplit(_stiff_curves(ratios, frame, np.append(u + STEP, u - STEP), np.tile(ratios.is_oil, 2)), 2)
    moved = ratios.salinity_error * frame.steepness * (above - below) / (2.0 * STEP)
    of_salinity = moved[:, :, None] * moved[:, None, :] * ratios.same_tube
    covariances = of_curves[:, None] + (of_reading + of_salinity[:, None])[:, None]
    power, roughness, noise = np.indices(covariances.shape[:3]).reshape(3, -1)
    covariances = covariances.reshape(-1, u.size, u.size)

    suspects = suspects_among(ratios, frame.size, np.abs(u) < NEAR)
    evidence = log_evidence((misses / stretch)[power], covariances / stretches[power], suspects)
    evidence += (LOG_NOISE_PRIOR[noise] - np.log(POWERS.size * len(ROUGHNESSES)))[:, None]
    return Curves(ratios, frame, suspects, POWERS[power], ROUGHNESSES[roughness], misses[power], covariances, evidence)


def covariance(u: Floats, other: Floats, roughness: Floats) -> Floats:
    """Of one curve at two places, before any reading. The first axis of `roughness` is that of its two parts."""
    line, process, kink = covariance_parts(u, other)
    return line + roughness[0] ** 2 * process + roughness[1] ** 2 * kink  # type: ignore[no-any-return]


def covariance_parts(u: Floats, other: Floats) -> tuple[Floats, Floats, Floats]:
    """The line's, and for unit roughness the process's and the kink's. The process is Matérn's of order 3/2."""
    distance = 3.0**0.5 * np.abs(u - other) / LENGTH
    return LINE_SPREAD**2 * (1.0 + u * other), (1.0 + distance) * np.exp(-distance), np.abs(u * other)


def _transformed(ratios: Ratios, frame: Frame) -> tuple[Floats, Floats, Floats]:
    """u; and for each power, z less the lines' prior, and dz/dσ."""
    u, relative = frame.along(ratios.log_salinity), frame.relative(ratios.ratio)
    stretch = relative ** (POWERS[:, None] - 1.0) / frame.unit
    return u, boxcox(relative, POWERS[:, None]) - np.where(ratios.is_oil, u, -u), stretch


def _stiff_curves(ratios: Ratios, frame: Frame, places: Floats, is_oil: Flags) -> Floats:
    """z, indexed [power, place], on curves that one bad tube hardly bends."""
    u, misses, stretch = _transformed(ratios, frame)
    among = (ratios.is_oil[:, None] == ratios.is_oil) * covariance(u[:, None], u, STIFF)
    noise = (STIFF_NOISE * frame.size * stretch) ** 2 + STIFF_NOISE**2
    weights = np.linalg.solve(among + noise[:, :, None] * np.eye(u.size), misses[:, :, None])[:, :, 0]
    to_places = (ratios.is_oil[:, None] == is_oil) * covariance(u[:, None], places, STIFF)
    return np.where(is_oil, places, -places) + weights @ to_places  # type: ignore[no-any-return]


def _centred(ratios: Ratios, frame: Frame) -> Frame:
    if ratios.is_oil.all() or not ratios.is_oil.any():
        return frame
    u = frame.along(ratios.log_salinity)
    places = np.linspace(u[0], u[-1], 41)
    both = _stiff_curves(ratios, frame, np.tile(places, 2), np.repeat([True, False], places.size))
    oil, water = both[POWERS == 0.0].reshape(2, -1)
    at = float(np.interp(0.0, np.maximum.accumulate(oil - water), places))
    size = max(float(frame.ratio_of(np.exp(np.interp(at, places, 0.5 * (oil + water))))), 0.5 * frame.size)
    return Frame(frame.centre + at / frame.steepness, size, frame.steepness)


def _frame_of(ratios: Ratios) -> Frame | None:
    """From a resistant line through the logarithms of each curve. One curve alone is centred on its tubes."""
    x = ratios.log_salinity
    shift = 2.0 * SHIFT * float(np.median(np.abs(ratios.ratio)))
    if not shift > 0.0:
        return None
    y = np.log(np.maximum(ratios.ratio, 0.0) + shift)
    oil, water = (_resistant_line(x[curve], y[curve]) for curve in (ratios.is_oil, ~ratios.is_oil))
    if oil and water and oil.slope > water.slope:
        centre = float(np.clip((water.height - oil.height) / (oil.slope - water.slope), x[0], x[-1]))
        height = 0.5 * (oil.at(centre) + water.at(centre))
        steepness = 0.5 * (oil.slope - water.slope)
    elif oil and not water:
        centre = float(x[-1])
        height = oil.at(x[-1])
        steepness = oil.slope
    elif water and not oil:
        centre = float(x[0])
        height = water.at(x[0])
        steepness = -water.slope
    else:
        return None
    size = max(float(np.exp(min(height, y.max()))) - shift, shift)
    return Frame(centre, size, steepness) if steepness > LEAST_STEEPNESS else None


class _Line(NamedTuple):
    height: float
    slope: float

    def at(self, x: float) -> float:
        return self.height + self.slope * x


def _resistant_line(x: Floats, y: Floats) -> _Line | None:
    """Theil and Sen's, through at most about 100 of the points."""
    every = 1 + x.size // 100
    run, rise = (np.subtract.outer(values[::every], values[::every]) for values in (x, y))
    if not (run > 1e-6).any():
        return None
    slope = float(np.median(rise[run > 1e-6] / run[run > 1e-6]))
    return _Line(float(np.median(y - slope * x)), slope)


def _are_nearest(ratios: Ratios, frame: Frame) -> Flags:
    by_distance = ratios.tube[np.argsort(np.abs(ratios.log_salinity - frame.centre), kind="stable")]
    return np.isin(ratios.tube, list(dict.fromkeys(by_distance.tolist()))[:MOST_TUBES])
