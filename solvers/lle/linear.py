"""Linear algebra on matrices so small that a call to LAPACK would cost more than the arithmetic."""

from models.arrays import Floats
from models.compiled import equation, routine
from models.lle.records import Liquid
from solvers.lle.workspace import Scratch

SMALLEST_PIVOT = 1e-10
FIRST_WEAKENING = 1e-3
MAX_WEAKENINGS = 20


@routine
def factor_curvature(liquid: Liquid, n: int, scratch: Scratch, convexify: bool) -> bool:
    """LU-factor ∂μ/∂ln x = I + J diag(x). Return whether the liquid is locally stable.

    For one that is not, `convexify` weakens J until it is, which makes a Newton step go downhill.
    """
    weakening, convex = 0.0, False
    for attempt in range(MAX_WEAKENINGS):
        was_convex = convex
        convex = _factor(liquid, n, scratch, 1.0 / (1.0 + weakening))
        if attempt == 0 and (convex or not convexify):
            return convex
        if was_convex:
            break
        # The first weakening that works may be nearly singular, so go one further.
        weakening = 1.3 * weakening if convex else max(4.0 * weakening, FIRST_WEAKENING)
    return False


@equation
def _factor(liquid: Liquid, n: int, scratch: Scratch, weight: float) -> bool:
    """The matrix is similar to a symmetric one, so its pivots have the signs of its eigenvalues.

    The diagonal is left holding the pivots' inverses.
    """
    lu, convex = scratch.factors, True
    for i in range(n):
        for k in range(n):
            lu[i, k] = weight * liquid.jacobian[i, k] * liquid.x[k]
        lu[i, i] += 1.0
    for k in range(n):
        convex &= lu[k, k] > SMALLEST_PIVOT
        lu[k, k] = inverse = 1.0 / (lu[k, k] if abs(lu[k, k]) > SMALLEST_PIVOT else SMALLEST_PIVOT)
        for i in range(k + 1, n):
            lu[i, k] = factor = lu[i, k] * inverse
            for j in range(k + 1, n):
                lu[i, j] -= factor * lu[k, j]
    return convex


@equation
def back_substitute(lu: Floats, n: int, vector: Floats) -> None:
    for i in range(1, n):
        total = vector[i]
        for k in range(i):
            total -= lu[i, k] * vector[k]
        vector[i] = total
    for i in range(n - 1, -1, -1):
        total = vector[i]
        for k in range(i + 1, n):
            total -= lu[i, k] * vector[k]
        vector[i] = total * lu[i, i]


@routine
def solve_in_place(system: Floats, size: int) -> None:
    """Gaussian elimination with row pivoting. Column `size` holds the right side, then the solution."""
    for k in range(size):
        best = k
        for i in range(k + 1, size):
            if abs(system[i, k]) > abs(system[best, k]):
                best = i
        if best != k:
            for j in range(k, size + 1):
                system[k, j], system[best, j] = system[best, j], system[k, j]
        system[k, k] = inverse = 1.0 / system[k, k]
        for i in range(k + 1, size):
            factor = system[i, k] * inverse
            for j in range(k + 1, size + 1):
                system[i, j] -= factor * system[k, j]
    for i in range(size - 1, -1, -1):
        total = system[i, size]
        for j in range(i + 1, size):
            total -= system[i, j] * system[j, size]
        system[i, size] = total * system[i, i]
