"""Measured tie lines, triangles and cloud points as arrays."""

from typing import NamedTuple, Self

import numpy as np

from models.arrays import Flags, Floats, Integers
from solvers.lle.clouds import Clouds
from solvers.lle.measured import Starts
from solvers.lle.ternary import sides_of

# Two liquids that differ by less than this in every fraction are one liquid, listed as the plait point.
SAME_LIQUID = 1e-3
# A feed this near the midpoint was made from the liquids, and rounded.
SAME_AS_MIDPOINT = 6e-4
LEAST_STARTING_SHARE = 0.05


class Lines(NamedTuple):
    """A row for each observation, on the basis of `per_mole`. `liquids` is indexed [row, liquid, component].

    `counts` is 1 for a cloud point, 2 for a tie line and 3 for a triangle, and the liquids beyond it are NaN.
    `conditions` and `warmer` index the fit's conditions. With `is_relative`, a miss counts as a share of its fraction.
    """

    liquids: Floats
    feeds: Floats
    counts: Integers
    conditions: Integers
    warmer: Integers
    per_mole: Floats
    is_relative: bool

    def take(self, chosen: Integers | Flags) -> Self:
        return self._replace(
            liquids=self.liquids[chosen],
            feeds=self.feeds[chosen],
            counts=self.counts[chosen],
            conditions=self.conditions[chosen],
            warmer=self.warmer[chosen],
        )

    @property
    def is_cloud(self) -> Flags:
        return np.array(self.counts == 1)

    @property
    def is_line(self) -> Flags:
        return np.array(self.counts == 2)

    @property
    def is_triangle(self) -> Flags:
        return np.array(self.counts == 3)

    @property
    def spans(self) -> Floats:
        return self.liquids[:, 1] - self.liquids[:, 0]

    @property
    def midpoints(self) -> Floats:
        return centres(self.liquids, self.counts)

    @property
    def is_plait_point(self) -> Flags:
        return np.array(self.is_line & (np.abs(self.spans).max(axis=1) < SAME_LIQUID))

    @property
    def has_midpoint_feed(self) -> Flags:
        return np.array(np.abs(self.feeds - self.midpoints).max(axis=1) < SAME_AS_MIDPOINT)

    def shares(self) -> Floats:
        """The second liquid's share of a line's feed, by the lever rule. Outside 0 to 1, the feed is beyond an end."""
        squares = np.maximum((self.spans**2).sum(axis=1), SAME_LIQUID**2)
        return np.array(((self.feeds - self.liquids[:, 0]) * self.spans).sum(axis=1) / squares)

    def with_sides(self) -> Self:
        """Each triangle is replaced by its three sides, which come last."""
        others = np.flatnonzero(~self.is_triangle)
        sides = np.flatnonzero(self.is_triangle).repeat(3)
        lines = self.take(np.concatenate([others, sides]))
        liquids = as_sides(self.liquids, self.is_triangle)
        feeds = np.where(lines.is_triangle[:, None], liquids.mean(axis=1), lines.feeds)
        return lines._replace(liquids=liquids, feeds=feeds, counts=np.minimum(lines.counts, 2))

    def splits(self) -> Self:
        """Every two distinct liquids that were seen together."""
        lines = self.with_sides()
        return lines.take(lines.is_line & ~lines.is_plait_point)

    def starts(self) -> Starts:
        """Of triangles alone, or of lines alone. A flash starts from the measured liquids.

        At a plait point those are one, so it borrows the nearest line's.
        """
        if self.is_triangle.all():
            return Starts(
                self.feeds, self.conditions, self.liquids, np.full((len(self.feeds), 3), 1 / 3), self.per_mole
            )
        liquids = self.liquids[:, :2].copy()
        shares = self.shares()
        real = self.splits()
        if len(real.feeds):
            for k in np.flatnonzero(self.is_plait_point):
                distances = np.abs(real.midpoints - self.feeds[k]).sum(axis=1)
                nearest = np.lexsort((distances, np.abs(real.conditions - self.conditions[k])))[0]
                liquids[k] = real.liquids[nearest]
                shares[k] = 0.5
        shares = shares.clip(LEAST_STARTING_SHARE, 1 - LEAST_STARTING_SHARE)
        return Starts(self.feeds, self.conditions, liquids, np.column_stack([1.0 - shares, shares]), self.per_mole)

    def clouds(self) -> Clouds:
        own = self.take(self.is_cloud)
        freedoms = own.feeds**2 if self.is_relative else np.ones(own.feeds.shape)
        return Clouds(own.feeds, freedoms, own.conditions, own.warmer, self.per_mole)


def centres(liquids: Floats, counts: Integers) -> Floats:
    """The mean of each row's first `counts` liquids."""
    is_own = np.arange(liquids.shape[1]) < counts[:, None]
    return np.array(np.where(is_own[:, :, None], liquids, 0.0).sum(axis=1) / counts[:, None])


def as_sides(liquids: Floats, is_triangle: Flags) -> Floats:
    """[row, 2, component]: the other rows, and then each triangle's three sides."""
    sides = [sides_of(corners) for corners in liquids[is_triangle]]
    return np.concatenate([liquids[~is_triangle, :2], *sides])


def liquids_of(table: Floats, count: int = 2) -> Floats:
    """A table has a row for each observation: `count` liquids, and then the second one's share."""
    return table[:, :-1].reshape(len(table), count, -1)


def rmsd(measured: Floats, fitted: Floats) -> float:
    """Over what was measured. NaN if nothing was."""
    differences = (fitted - measured)[np.isfinite(measured)]
    return float(np.sqrt(np.mean(differences**2))) if differences.size else np.nan


def partners(liquids: Floats) -> tuple[int, int]:
    """The two components that the lines part most, whatever the order of the lines or of their liquids."""
    spans = liquids[:, 1] - liquids[:, 0]
    opposition = np.maximum(-spans[:, :, None] * spans[:, None, :], 0.0).sum(axis=0)
    first, second = np.unravel_index(opposition.argmax(), opposition.shape)
    return int(first), int(second)


def need_turning(liquids: Floats, first: int, second: int) -> Flags:
    """Which lines must be turned round, so that the second liquid of each is the richer in `second` over `first`."""
    spans = liquids[:, 1] - liquids[:, 0]
    return np.array(spans[:, second] < spans[:, first])


def turned(liquids: Floats, which: Flags) -> Floats:
    """With the first two liquids exchanged in those rows."""
    return np.where(which[:, None, None], liquids[:, [1, 0, 2][: liquids.shape[1]]], liquids)


def ordering(liquids: Floats, counts: Integers, first: int, second: int) -> Integers:
    """Each row's liquids: the richest in `first` over `second`, the poorest, and then any between them."""
    order = np.argsort(liquids[:, :, second] - liquids[:, :, first], axis=1, kind="stable")
    return np.where((counts == 3)[:, None], order[:, [0, -1, 1][: order.shape[1]]], order)


def evenly_chosen(count: int, most: int) -> Integers:
    """Up to `most` indices, the first and the last among them."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(np.int64))
