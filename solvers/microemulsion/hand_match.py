"""The Hand parameters whose phase volumes and tension best match another model's along a salinity scan."""

import math
from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy.optimize import least_squares

from models.arrays import Floats
from models.brine.density import Values
from models.microemulsion.hand import Hand, constant_from_height
from models.microemulsion.phases import SURFACTANT
from solvers.microemulsion.axes import SALINITY, flash_along
from solvers.microemulsion.flash import Equilibrium, flash
from solvers.microemulsion.salinity import brine_salinity, effective_salinity
from solvers.microemulsion.system import Cells, System
from solvers.microemulsion.window import Window, type_iii_range, type_iii_window

HEIGHT_RANGE = (1e-4, 0.9)
# A limit is not followed past this multiple of the highest salinity.
WIDEST_WINDOW = 1e3
# In mN/m. Under this, a flood frees most of the trapped oil.
LOW_TENSION = 0.01
TYPE_III_POINTS = 41
# A limit that must stay above a salinity does so by this factor.
CLEARANCE = 1.01

Match: TypeAlias = Literal["volumes", "balanced", "tension"]
# The factor by which the tension may be off in Type III at no cost. What is past it outweighs any error in a volume.
FREE_FACTOR: dict[Match, float] = {"balanced": 1.5, "tension": 1.0}
TYPE_III_WEIGHT = 10.0
# Outside Type III the tension counts for less, and only until it is too high to free any oil.
FLANK_WEIGHT, USELESS_TENSION = 0.3, 3.0 * LOW_TENSION


class Mixture(NamedTuple):
    """One cell of a system, at any salinity. A copy's unit of salinity is its source's, or one by volume."""

    system: System
    cell: Cells

    def flash(self, salinities: Floats) -> Equilibrium:
        return flash_along(self.system, self.cell, {SALINITY: salinities})

    def salinity_from(self, source: "Mixture", salinity: Values) -> Values:
        ours, theirs = self.system.salinity_scale, source.system.salinity_scale
        return salinity if ours == theirs else theirs.to_grams(salinity) / ours.roughly_grams

    def effective_from(self, source: "Mixture", effective: float) -> float:
        """The effective salinity here of the brine that has this one in `source`, whose slopes may be others."""
        brine = brine_salinity(source.system, source.cell, effective)
        if math.isnan(brine) or brine == 0.0:
            return self.salinity_from(source, effective)
        cell = self.cell._replace(salinity=np.array([self.salinity_from(source, brine)]))
        return effective_salinity(self.system, cell).item()


class Mismatch(NamedTuple):
    """The largest difference in any phase's volume fraction, and the salinity at which it occurs."""

    volume_fraction: float
    salinity: float


class TensionMismatch(NamedTuple):
    """Of the higher tension: the worst factor in the source's Type III, and the copy's low range over the source's.

    The factor is NaN without Type III, or if the copy has no interface somewhere in it. So is the ratio without a
    range under `LOW_TENSION`.
    """

    largest_factor: float
    width_ratio: float


class _Unknowns(NamedTuple):
    """Logarithms of the three heights; the optimum over the source's; each limit's distance from it, as a share."""

    fresh: float
    optimal: float
    salty: float
    shift: float
    below: float
    above: float


_LOWEST, _HIGHEST = (math.log(height) for height in HEIGHT_RANGE)
_LOW = _Unknowns(_LOWEST, _LOWEST, _LOWEST, shift=0.3, below=1e-4, above=1e-4)
_HIGH = _Unknowns(_HIGHEST, _HIGHEST, _HIGHEST, shift=3.0, below=0.999, above=10.0)


def mismatch(source: Mixture, copy: Mixture, salinities: Floats) -> Mismatch:
    """`salinities` are in the source's unit."""
    theirs = copy.flash(copy.salinity_from(source, salinities)).split.volumes
    errors = np.abs(source.flash(salinities).split.volumes - theirs).max(axis=0)
    return Mismatch(float(errors.max()), float(salinities[errors.argmax()]))


def tension_mismatch(source: Mixture, copy: Mixture, salinities: Floats) -> TensionMismatch:
    """The widths are measured along `salinities`, which are even steps. Type III gets as many steps of its own."""
    count = salinities.size
    both = np.concatenate([salinities, _across_type_iii(source, salinities, count)])
    wanted = source.flash(both).highest_tensions()
    found = copy.flash(copy.salinity_from(source, both)).highest_tensions()
    errors = np.abs(np.log(found[count:] / wanted[count:]))
    wanted_width, found_width = (int((each[:count] < LOW_TENSION).sum()) for each in (wanted, found))
    return TensionMismatch(
        largest_factor=math.exp(errors.max()) if errors.size else math.nan,
        width_ratio=found_width / wanted_width if wanted_width else math.nan,
    )


def match_hand(
    source: Mixture,
    copy: Mixture,
    salinities: Floats,
    match: Match,
    centred: bool,
    sets_tension: bool,
    type_i_at: float | None = None,
) -> Hand:
    """The model to put in `copy`, with B = -1, F = 1 and corner plait points.

    `centred` puts the limits equally far from the optimum. That is the source's, unless the volumes alone are matched.
    `sets_tension` says that the copy's tension will be scaled to the source's at the optimum, so only its shape counts.
    `type_i_at` is a salinity of the source's that the lower limit must stay above, in a match of the tension.
    """
    assert isinstance(copy.system.model, Hand)
    equilibrium = source.flash(salinities)
    slopes = copy.system.model.height_slopes
    window = Window(*np.clip(type_iii_window(equilibrium), 0.0, WIDEST_WINDOW * salinities.max()).tolist())
    if centred and isinstance(source.system.model, Hand):
        # Hand's own optimum is only a knot in the heights. The limits are what place its phases.
        window = window._replace(optimum=0.5 * (window.lower + window.upper))
    lower, optimum, upper = (copy.effective_from(source, salinity) for salinity in window)
    target = _Target(source, salinities, match, sets_tension)
    theirs = copy.salinity_from(source, target.salinities)

    def model(position: Floats) -> Hand:
        trial = _Unknowns(*position.tolist())
        logarithms = (trial.fresh, trial.optimal, trial.salty)
        fresh, optimal, salty = (constant_from_height(math.exp(each), 1.0) for each in logarithms)
        # Left free, an off-centre optimum drifts to an edge of the window, where it is only a knot in the heights.
        middle = optimum * trial.shift if centred and not target.has_tension else optimum
        limits = (middle * (1.0 - trial.below), middle, middle * (1.0 + (trial.below if centred else trial.above)))
        return Hand(*limits, (fresh, optimal, salty), height_slopes=slopes)

    def errors(position: Floats) -> Floats:
        return target.errors(Mixture(replace(copy.system, model=model(position)), copy.cell).flash(theirs))

    nearest = equilibrium.with_film().split.microemulsion[:, np.abs(equilibrium.salinity - window.optimum).argmin()]
    at_optimum = math.log(nearest[SURFACTANT] / nearest.sum())
    below = 1.0 - lower / optimum
    above = upper / optimum - 1.0
    fits = []
    high = _HIGH
    if type_i_at is not None:
        cell = copy.cell._replace(salinity=np.array([copy.salinity_from(source, type_i_at)]))
        room = 1.0 - CLEARANCE * effective_salinity(copy.system, cell).item() / optimum
        high = high._replace(below=float(np.clip(room, 2.0 * _LOW.below, _HIGH.below)))
    # Hand's tension soars at its limits, so a match of the tension has them further out.
    widths = (1.2, 1.8) if target.has_tension else (0.6, 1.0, 1.4)
    for at_ends in (at_optimum + math.log(flare) for flare in (1.5, 5.0)):
        for width in widths:
            start = np.clip(_Unknowns(at_ends, at_optimum, at_ends, 1.0, width * below, width * above), _LOW, high)
            fits.append(least_squares(errors, start, bounds=(_LOW, high), max_nfev=60))
    return model(min(fits, key=lambda fit: fit.cost).x)


class _Target:
    """What a trial is held against. Its `salinities` are the scan's, then steps across Type III, then the optimum."""

    def __init__(self, source: Mixture, scan: Floats, match: Match, sets_tension: bool) -> None:
        self._count, self._match, self._sets_tension = scan.size, match, sets_tension
        scanned = source.flash(scan)
        type_iii = _across_type_iii(source, scan, 0 if match == "volumes" else TYPE_III_POINTS)
        self._volumes = scanned.split.volumes
        self.salinities = scan
        self.has_tension = type_iii.size > 0
        if self.has_tension:
            optimum = brine_salinity(source.system, source.cell, type_iii_window(scanned).optimum)
            self.salinities = np.concatenate([scan, type_iii, [optimum]])
            self._tensions = source.flash(self.salinities).highest_tensions()

    def errors(self, trial: Equilibrium) -> Floats:
        count = self._count
        volumes: Floats = (trial.split.volumes[:, :count] - self._volumes).ravel()
        if not self.has_tension:
            return volumes
        # A single phase has no tension. Counting it as the bare one keeps a trial from hiding there.
        found = np.nan_to_num(np.fmax(*trial.tensions(trial.ratios())), nan=trial.system.tension.oil_water)
        wanted = self._tensions
        if self._sets_tension:
            found = found * np.nan_to_num(wanted[-1] / found[-1], nan=1.0)
        in_type_iii = np.abs(np.log(found[count:] / wanted[count:])) - math.log(FREE_FACTOR[self._match])
        on_flanks = np.log(np.minimum(found[:count], USELESS_TENSION) / np.minimum(wanted[:count], USELESS_TENSION))
        tensions = np.concatenate([TYPE_III_WEIGHT * np.maximum(in_type_iii, 0.0), FLANK_WEIGHT * on_flanks])
        return np.concatenate([volumes, np.nan_to_num(tensions)])


def _across_type_iii(mixture: Mixture, scan: Floats, count: int) -> Floats:
    """Even steps of salinity from edge to edge; none if the mixture never has three phases."""
    edges = type_iii_range(flash(mixture.system, mixture.cell._replace(salinity=scan[[scan.size // 2]])))
    return np.linspace(*edges, count) if edges and np.isfinite(edges).all() else np.empty(0)
