"""Scratch space for one thread's flashes, and the small operations on a liquid that every step uses."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.compiled import equation, routine
from models.lle.records import Liquid, Matrix, Record, Vector


class Scratch(Record):
    """`plane` holds the potentials ln(x γ) that define the tangent plane."""

    feed: Vector
    ln_feed: Vector
    plane: Vector
    direction: Vector
    step: Vector
    previous: Vector
    factors: Matrix
    trial: Liquid
    lowest: Liquid


class Move(Record):
    """One liquid's part in a Newton step."""

    amount_before: float
    amount_change: float
    ln_x_before: Vector
    ln_x_change: Vector
    imbalance: Vector
    inverse: Matrix


class Workspace(NamedTuple):
    liquids: list[Liquid]
    moves: list[Move]
    system: Floats


def new_workspace(components: int) -> Workspace:
    # One liquid more than the phase rule allows: a new one joins before the one it displaces leaves.
    size = 2 * components + 1
    return Workspace(Liquid.array(components + 1), Move.array(components + 1), np.empty((size, size + 1)))


@routine
def normalise(liquid: Liquid, n: int) -> None:
    """Make `x` and `ln_x` mole fractions, given any multiple of them in `ln_x`."""
    largest = liquid.ln_x[0]
    for i in range(1, n):
        largest = max(largest, liquid.ln_x[i])
    total = 0.0
    for i in range(n):
        liquid.x[i] = 1.0 if liquid.ln_x[i] == largest else np.exp(liquid.ln_x[i] - largest)
        total += liquid.x[i]
    shift, scale = largest + np.log(total), 1.0 / total
    for i in range(n):
        liquid.x[i] *= scale
        liquid.ln_x[i] -= shift


@routine
def copy_liquid(source: Liquid, target: Liquid, n: int) -> None:
    target.amount = source.amount
    for i in range(n):
        target.x[i], target.ln_x[i], target.ln_gamma[i] = source.x[i], source.ln_x[i], source.ln_gamma[i]
        for k in range(n):
            target.jacobian[i, k] = source.jacobian[i, k]


@equation
def potential(liquid: Liquid, i: int) -> float:
    return liquid.ln_x[i] + liquid.ln_gamma[i]  # type: ignore[no-any-return]


@routine
def gibbs_energy(liquids: list[Liquid], count: int, n: int) -> float:
    """Of mixing, over RT, per mole of feed."""
    energy = 0.0
    for p in range(count):
        for i in range(n):
            energy += liquids[p].amount * liquids[p].x[i] * potential(liquids[p], i)
    return energy


@equation
def separation(first: Liquid, second: Liquid, n: int) -> float:
    """Σ Δx Δln x: a squared distance that magnifies differences between small fractions."""
    total = 0.0
    for i in range(n):
        total += (first.x[i] - second.x[i]) * (first.ln_x[i] - second.ln_x[i])
    return total
