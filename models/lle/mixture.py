"""The one interface that the solver sees. A new model adds a field and a branch here."""

import mmap
from collections.abc import Sequence
from copy import copy
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from models.arrays import Floats
from models.compiled import equation, routine
from models.lle.hildebrand import Hildebrand, hildebrand
from models.lle.nrtl import Nrtl, nrtl
from models.lle.nrtl_debye_huckel import NrtlIons, add_nrtl_ions
from models.lle.peng_robinson import PengRobinson, adapt_to_feed, peng_robinson
from models.lle.records import Liquid, Record, fill
from models.lle.unifac import Unifac, unifac
from models.lle.uniquac import Uniquac, uniquac
from models.lle.uniquac_debye_huckel import (
    WATER_MOL_PER_KG,
    UniquacIons,
    add_uniquac_ions,
    surfactant_ln_gamma,
)

NRTL, NRTL_DEBYE_HUCKEL, UNIQUAC, UNIQUAC_DEBYE_HUCKEL, PENG_ROBINSON, HILDEBRAND, UNIFAC = range(7)

# Ionic terms apply to a liquid with at least this mole fraction of water.
AQUEOUS_WATER_FRACTION = 0.5


class Mixture(Record):
    """A model at one temperature. `oil`, `water` and `surfactant` are component indices."""

    kind: int
    components: int
    oil: int
    water: int
    surfactant: int
    nrtl: Nrtl
    nrtl_ions: NrtlIons
    uniquac: Uniquac
    uniquac_ions: UniquacIons
    peng_robinson: PengRobinson
    hildebrand: Hildebrand
    unifac: Unifac


# An array of Mixture records. In a fit, its last axis is the condition: a temperature, or a salt content.
Mixtures: TypeAlias = NDArray[Any]


def stacked(mixtures: Sequence[Mixture]) -> Mixtures:
    """Copies, in one array. `np.array` would spend longer comparing their layouts than a flash takes."""
    array: Any = Mixture.array(len(mixtures))
    for k, mixture in enumerate(mixtures):
        array[k] = mixture
    return array  # type: ignore[no-any-return]


def repeated(row: Mixtures, count: int) -> Mixtures:
    """`count` copies of a row of mixtures, for a fit to rewrite.

    Most of a record is room for UNIFAC. A new map is zeros that take no memory until they are written to, so only
    what is not zero is copied, and the other models do not pay for that room.
    """
    words = row.view(np.int64)
    used = np.flatnonzero(words)
    copies = np.frombuffer(mmap.mmap(-1, count * row.nbytes, access=mmap.ACCESS_COPY), np.int64).reshape(count, -1)
    copies[:, used] = words[used]
    return copies.view(row.dtype)


def new_mixture(kind: int, components: int, oil: int = 0, water: int = 1, surfactant: int = 2) -> Mixture:
    mixture = Mixture.zeros()
    fill(mixture, kind=kind, components=components, oil=oil, water=water, surfactant=surfactant)
    return mixture


@routine
def evaluate(mixture: Mixture, liquid: Liquid, with_jacobian: bool) -> None:
    """Write ln γ at `liquid.x`, relative to the pure liquids."""
    kind, n, water, surfactant = mixture.kind, mixture.components, mixture.water, mixture.surfactant
    ionic = is_ionic(mixture, liquid.x)
    if kind in (NRTL, NRTL_DEBYE_HUCKEL):
        nrtl(mixture.nrtl, n, liquid, with_jacobian)
        if ionic:
            add_nrtl_ions(mixture.nrtl_ions, n, water, surfactant, liquid, with_jacobian)
    elif kind in (UNIQUAC, UNIQUAC_DEBYE_HUCKEL):
        uniquac(mixture.uniquac, n, liquid, with_jacobian or ionic)
        if ionic:
            add_uniquac_ions(mixture.uniquac_ions, mixture.uniquac, n, water, surfactant, liquid, with_jacobian)
    elif kind == PENG_ROBINSON:
        peng_robinson(mixture.peng_robinson, n, liquid, with_jacobian)
    elif kind == UNIFAC:
        unifac(mixture.unifac, n, liquid, with_jacobian)
    else:
        hildebrand(mixture.hildebrand, n, liquid, with_jacobian)


@equation
def has_ions(mixture: Mixture) -> bool:
    return mixture.kind in (NRTL_DEBYE_HUCKEL, UNIQUAC_DEBYE_HUCKEL)


@equation
def is_ionic(mixture: Mixture, x: Floats) -> bool:
    return has_ions(mixture) and x[mixture.water] >= AQUEOUS_WATER_FRACTION


@equation
def has_gibbs_function(mixture: Mixture) -> bool:
    return mixture.kind != NRTL_DEBYE_HUCKEL


@equation
def depends_on_feed(mixture: Mixture) -> bool:
    return mixture.kind == PENG_ROBINSON and mixture.peng_robinson.a_per_feed != 0.0


@equation
def set_feed(mixture: Mixture, feed: Floats) -> None:
    if depends_on_feed(mixture):
        adapt_to_feed(mixture.peng_robinson, feed)


def held_at_feed(mixture: Mixture, feed: Floats) -> Mixture:
    """A copy that no longer depends on the feed, as a diagram needs."""
    held = copy(mixture)
    if depends_on_feed(held):
        set_feed(held, feed)
        fill(held.peng_robinson, a_per_feed=0.0)
    return held


def published_ln_gamma(mixture: Mixture, x: Floats) -> Floats | None:
    """UNIQUAC with Debye-Hückel as its paper prints it, where that differs from `evaluate`."""
    if mixture.kind != UNIQUAC_DEBYE_HUCKEL or not is_ionic(mixture, x):
        return None
    liquid = Liquid.zeros()
    fill(liquid, x=x)
    uniquac(mixture.uniquac, len(x), liquid, False)
    values = np.array(liquid.ln_gamma[: len(x)])
    molality = WATER_MOL_PER_KG * x[mixture.surfactant] / x[mixture.water]
    values[mixture.surfactant] = surfactant_ln_gamma(mixture.uniquac_ions, molality)
    return values
