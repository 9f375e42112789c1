"""How wrong a prediction by UNIFAC may be: a limit that the RMSD of nine measured tie lines in ten stays under.

a prediction     0.61 √s, with s the RMS distance of each table's own liquids from the mean's
a calibration    0.34 √s and at most the prediction's, with s the RMS standard deviation of the liquids' fractions
no spread        0.33, with under three tables or one liquid by all of them
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Flags, Floats
from models.lle.mixture import Mixtures
from models.lle.unifac import Terms
from service.lle.activity_models.base import Surroundings
from service.lle.activity_models.unifac import DroppedTable, Tables, UnifacModel
from service.lle.lookup.groups import TableName
from service.schema import Result
from service.wording.notices import Notice
from solvers.lle.calibrated import calibrated, weighted
from solvers.lle.flash import Flashes, flash
from solvers.lle.spread import squared_distances

# The limit is a factor times the root of the spread: measured errors grow more slowly than the spread does.
# `python -m benchmarks names=PATH` sets both factors, and the limit for where the spread says nothing.
PREDICTED_FACTOR, CALIBRATED_FACTOR, BLIND_LIMIT = 0.61, 0.34, 0.33
FEWEST_TABLES, NO_SPREAD = 3, 1e-9
# A calibration's variance is linearised over this share of a standard deviation. A derivative would diverge at a plait
# point, and a whole deviation can reach diagrams that the check refuses.
STRIDE = 0.1
TESTED_FROM_K, TESTED_TO_K = 273.15, 373.15


class Prediction(Result):
    tables_used: list[TableName]
    tables_dropped: list[DroppedTable]
    spread: float | None
    """The RMS distance of the tables' own liquids from these, in mole fraction. With a calibration, it is that of
    the calibrations that fit as well. Null if there is no tie line to measure it at."""
    rmsd_limit_90: float | None
    """Nine measured tie lines in ten have an RMSD from the predicted one that is under this. Where every table has one
    liquid, it is how far off that would be if the feed did split."""


class Band(NamedTuple):
    """A value for each feed. `is_disputed` marks those at which the tables differ on the number of liquids."""

    tables: Tables
    spreads: Floats
    limits: Floats
    is_disputed: Flags

    def prediction(self, rows: slice, weights: Floats | None = None) -> Prediction:
        """The median over those feeds."""

        def median(values: Floats) -> float | None:
            return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf")) if values.size else None

        return Prediction(
            tables_used=self.tables.names,
            tables_dropped=self.tables.dropped,
            spread=median(self.spreads[rows]),
            rmsd_limit_90=median(self.limits[rows]),
        )

    def notices(self) -> list[Notice]:
        if not (count := int(self.is_disputed.sum())):
            return []
        where = "here" if len(self.is_disputed) == 1 else f"at {count} of the feeds"
        message = f"UNIFAC's tables disagree on how many liquids there are {where}. Measure a tie line, and calibrate."
        return [Notice(code="tables_disagree", message=message)]


def band_of(model: UnifacModel, at: Surroundings, feeds: Floats, found: Flashes) -> Band:
    """`found` is the model's own flash of the feeds."""
    tables = model.tables_for(at.components)
    terms = [tables.terms(at.temperature_k)]
    count = len(tables.used)
    if not (model.calibration and model.calibration.covariance):
        return _of_the_tables(tables, terms, feeds, found)
    centre = model.calibration.position(tables.names, at.components)
    deviations = model.calibration.deviations(tables.names, at.components)
    nearby = centre + STRIDE * np.vstack([deviations, -deviations])
    spreads = np.sqrt(len(deviations) * _compare(calibrated(terms, nearby), feeds, found)[0]) / STRIDE
    # Far from its lines the priors allow more than is ever measured, and a calibration is as good as a prediction.
    mean = weighted(terms, np.full((1, count), 1.0 / count))[0, 0]
    predicted = _of_the_tables(tables, terms, feeds, flash(mean, feeds))
    limits = np.minimum(_limits(CALIBRATED_FACTOR, spreads), predicted.limits)
    return Band(tables, spreads, limits, np.zeros(len(feeds), bool))


def _of_the_tables(tables: Tables, terms: list[Terms], feeds: Floats, found: Flashes) -> Band:
    squares, is_disputed = _compare(weighted(terms, np.eye(len(tables.used))), feeds, found)
    spreads = np.sqrt(squares)
    has_few = len(tables.used) < FEWEST_TABLES
    limits = np.full(len(feeds), BLIND_LIMIT) if has_few else _limits(PREDICTED_FACTOR, spreads)
    return Band(tables, spreads, limits, is_disputed)


def _limits(factor: float, spreads: Floats) -> Floats:
    """Models that all have one liquid agree exactly, however wrong they are."""
    return np.where(spreads > NO_SPREAD, factor * np.sqrt(spreads), BLIND_LIMIT)


def _compare(rivals: Mixtures, feeds: Floats, found: Flashes) -> tuple[Floats, Flags]:
    """The mean squared distance of the rivals' liquids, and whether any has another number of them."""
    total = np.zeros(len(feeds))
    counted = np.zeros(len(feeds))
    differs = np.zeros(len(feeds), bool)
    for rival in rivals[:, 0]:
        theirs = flash(rival, feeds)
        squares = squared_distances(found, theirs)
        is_known = np.isfinite(squares)
        total[is_known] += squares[is_known]
        counted += is_known
        differs |= is_known & (theirs.liquids != found.liquids)
    return total / np.maximum(counted, 1.0), differs


def prediction_notices(model: UnifacModel, at: Surroundings) -> list[Notice]:
    notices = []
    if model.calibration is None:
        message = (
            "This is predicted from structures alone, which is about ten times less accurate than a fit. "
            "One measured tie line, of middling solute content, removes over half of the error."
        )
        notices.append(Notice(code="predicted_from_groups", message=message))
        if (count := len(model.tables_for(at.components).used)) < FEWEST_TABLES:
            message = (
                f"With {count} of UNIFAC's tables, their spread says little of the error. "
                f"The error band is {BLIND_LIMIT:g}, as is usual for such a mixture."
            )
            notices.append(Notice(code="few_tables", message=message))
    if len(at.components) != 3 or not TESTED_FROM_K <= at.temperature_k <= TESTED_TO_K:
        message = "The error band was tested only on three components, from 0 to 100 °C."
        notices.append(Notice(code="band_untested", message=message))
    return notices
