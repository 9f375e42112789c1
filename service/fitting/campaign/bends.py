"""The variables along which a campaign's optimum may bend, and the terms that they give."""

from typing import NamedTuple

import numpy as np

from models.arrays import Flags, Floats
from service.fitting.campaign.model import CampaignModel, Trial
from service.fitting.campaign.states import States
from service.formulations.brine import ALIKE_HARDNESS
from service.microemulsion.inputs.brine import feels_calcium
from solvers.fitting.campaigns.bend_sizes import judged_sizes
from solvers.fitting.campaigns.bends import is_in_the_middle, prior_spreads, products
from solvers.fitting.campaigns.mixed import OUTCOMES, RATIO, SALINITY, Evidence

BENT = (SALINITY, RATIO)
# The trend has no slope in these, and so no bend.
FLAT = ("oil_fraction", "surfactant_wt_pct")
# Scans that span less than this are at one level. The last is for a share, or a dose in wt%.
LEAST_SPANS, LEAST_SPAN = {"temperature_c": 3.0, "pressure_mpa": 1.0, "eacn": 0.3, "hardness": ALIKE_HARDNESS}, 0.03


class BendTerm(NamedTuple):
    """The product of two scaled variables, which are the same for a square. `spread` is that of its prior."""

    outcome: int
    variables: tuple[str, str]
    spread: float


class Bends:
    """Every term is zero in the state `own`, so a value that is held there stays as it is."""

    def __init__(self, model: CampaignModel, trial: Trial, outcomes: Floats, own: States) -> None:
        self._model, self._trial = model, trial
        flat = FLAT if feels_calcium(trial.system) else (*FLAT, "hardness")
        self.ranges = {
            name: (float(values.min()), float(values.max()))
            for name, values in model.independent_variables(trial, model.states).items()
            if name not in flat and np.ptp(values) >= LEAST_SPANS.get(name, LEAST_SPAN)
        }
        names = list(self.ranges)
        scaled = self._scaled(model.states)
        pairs = [(names[first], names[second]) for first, second in zip(*np.triu_indices(len(names)), strict=True)]
        self.terms = [
            BendTerm(outcome, pair, float(spread))
            for outcome in BENT
            for pair, spread in zip(pairs, prior_spreads(scaled, outcomes[:, outcome]), strict=True)
        ]
        self._has_two_levels = ~is_in_the_middle(scaled).any(axis=0)
        self._at_own = products(self._scaled(own))

    def fit_sizes(self, tubes: Evidence, outcomes: Floats, slopes: Floats, first: int) -> None:
        """Let the scans resize the priors. The `slopes` are every term's at the scans, with the bends' from `first`."""
        spreads = np.array([term.spread for term in self.terms])
        for outcome in BENT:
            if (own := np.flatnonzero([term.outcome == outcome for term in self.terms])).size:
                is_bend = np.isin(np.arange(slopes.shape[2]), first + own)
                spreads[own] *= judged_sizes(tubes, outcomes, slopes, outcome, is_bend, spreads[own])
        self.terms = [term._replace(spread=float(each)) for term, each in zip(self.terms, spreads, strict=True)]

    def slopes(self, states: States) -> Floats:
        """Indexed [state, outcome, term], per standard deviation of each term's prior."""
        values = np.tile(products(self._scaled(states)) - self._at_own, len(BENT))
        sizes = [[term.spread * (term.outcome == outcome) for term in self.terms] for outcome in OUTCOMES]
        slopes: Floats = values[:, None, :] * np.array(sizes)
        return slopes

    def between_levels(self, states: States) -> dict[str, Flags]:
        """Of the variables that were scanned at only two levels: those in which some state lies between, and which."""
        is_between = is_in_the_middle(self._scaled(states)) & self._has_two_levels
        return {name: flags for name, flags in zip(self.ranges, is_between.T, strict=True) if flags.any()}

    def _scaled(self, states: States) -> Floats:
        """Indexed [state, variable]. A value that is not known is taken at the middle."""
        variables = self._model.variables(self._trial, states)
        scaled = np.zeros((states.size, len(self.ranges)))
        for k, (name, (lowest, highest)) in enumerate(self.ranges.items()):
            if name in variables:
                scaled[:, k] = (2.0 * variables[name] - lowest - highest) / (highest - lowest)
        return scaled
