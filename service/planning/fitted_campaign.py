"""A finished campaign, with the doubt in what it predicts."""

from typing import NamedTuple

import numpy as np
from scipy import stats
from scipy.linalg import block_diag

from models.arrays import Floats
from service.brine.salts import Salts
from service.catalog.catalog import Catalog
from service.errors import InvalidInput
from service.fitting.campaign.huh_constant import with_tension_of
from service.fitting.campaign.model import CampaignModel
from service.fitting.campaign.oils import oil_label, with_acid_number
from service.fitting.campaign.salts import as_if_fitted_today
from service.fitting.campaign.schema import CompletedCampaignFit
from service.fitting.campaign.states import States
from service.fitting.campaign.typical import doubt_from_typical_k
from service.fitting.results.campaign import ForEachOutcome
from service.fitting.results.fit import FitResult
from service.formulations.brine import ALIKE_HARDNESS, calcium_per_anion
from service.formulations.crude import check_oil, crude_notices
from service.formulations.holds_for import salts_in_words
from service.formulations.schema import Formulation
from service.formulations.system import build_recipe
from service.microemulsion.inputs.brine import CALCIUM_IGNORED, feels_calcium
from service.scans.conditions import complete_state, in_state
from service.scans.state import CompletedState, MixtureState
from service.schema import Result
from service.wording.notices import Notice, at_level
from solvers.fitting.campaigns.mixed import SALINITY
from solvers.fitting.uncertainty import CONFIDENCE
from solvers.microemulsion.flash import Equilibrium, flash

# Of a parameter's prior spread.
DIFFERENCE_STEP = 1e-5
# A state may pass the measured range by this share of it, or of the value where nothing varied.
MARGIN = 0.02
# A prediction is extrapolated when the model is this many times less sure of it than of any scan.
LESS_SURE = 2.0
# A standard deviation of ln S*.
VAGUE = 0.35


class Outside(Result):
    variable: str
    value: float
    lowest_measured: float
    highest_measured: float


class Draws(NamedTuple):
    """Random errors in the parameters, [draw, parameter]; a scan's offsets, and Student's widening, [draw, outcome]."""

    parameters: Floats
    offsets: Floats
    widening: Floats

    def of_outcomes(self, slopes: Floats) -> Floats:
        """Indexed [outcome, state, draw], for `slopes` indexed [state, outcome, parameter]."""
        errors = (slopes @ self.parameters.T + self.offsets.T) * self.widening.T
        return np.clip(errors, -5.0, 5.0).swapaxes(0, 1)


class FittedCampaign:
    def __init__(self, request: CompletedCampaignFit, result: FitResult) -> None:
        assert result.campaign is not None and result.formulation is not None
        request, self.formulation = as_if_fitted_today(request, result.formulation)
        request = with_tension_of(request, self.formulation)
        self.model, self.summary = CampaignModel(request), result.campaign
        # The last parameter is the error of a typical K, in standard deviations.
        self.covariance = block_diag(np.array(self.summary.covariance), np.eye(1))
        self.scatter = in_order(self.summary.scatter_pct) / 100.0
        self.freedom = in_order(self.summary.degrees_of_freedom)
        self.quantiles: Floats = np.asarray(stats.t.ppf(0.5 + CONFIDENCE / 2, self.freedom))
        # A decision is no surer than the fit behind it.
        self._inherited = at_level("doubt", result.warnings)
        position = self.model.to_position([result.parameters[term.name].value for term in self.model.terms])
        self.trial = self.model.at(position)
        spreads = np.array([term.spread for term in self.model.terms])
        # Toward the middle of the bounds, so that no step leaves them.
        self._steps = DIFFERENCE_STEP * spreads * np.where(position < np.mean(self.model.bounds, axis=0), 1.0, -1.0)
        self._nudged = [self.model.at(position + step) for step in np.diag(self._steps)]

    def complete_state(
        self, sent: MixtureState, catalog: Catalog, notices: list[Notice], field: str = ""
    ) -> CompletedState:
        state = complete_state(sent, self.formulation, self.summary.oils, catalog, field)
        self.check_fits_in_a_tube(state)
        if state.brine:
            state.brine.read(notices, None)
        notices += self._alkali_notices(sent, state)
        if (oil := state.oil) is None:
            return state
        own = self.formulation.oil
        if oil.eacn is None and (own is None or own.eacn is not None or own.name != oil.name):
            raise InvalidInput(f"{oil_label(oil)} was in no scan, so it needs its EACN.", f"{field}oil.eacn", oil.name)
        oil = with_acid_number(oil, self.formulation, notices)
        check_oil(oil, self.formulation, f"{field}oil")
        notices += crude_notices(in_state(self.formulation, state))
        # With another EACN than the one that was found, it is no longer that crude.
        fitted = {each.name: each.eacn for each in self.summary.oils if each.name in self.model.crudes}
        if oil.name in fitted and oil.eacn != fitted[oil.name]:
            oil = oil.model_copy(update={"name": None})
        return state.model_copy(update={"oil": oil})

    def _alkali_notices(self, sent: MixtureState, state: CompletedState) -> list[Notice]:
        if sent.alkali and all(scan.alkali is None for scan in self.model.scans) and not self.formulation.soap:
            message = "No scan varied an alkali. It is counted as salt, and any soap that it makes is left out."
            return [Notice(code="unknown_soap", message=message)]
        if state.alkali and not sent.alkali and calcium_per_anion(Salts(brine=sent.brine)):
            message = (
                f"The scans' alkali is kept, so the salt is {salts_in_words(state, self.formulation.salinity_unit)}. "
                "Give alkali, with this brine's part of the salinity as its background_salinity."
            )
            return [Notice(code="assumed_brine", message=message)]
        return []

    def check_fits_in_a_tube(self, state: CompletedState) -> None:
        build_recipe(in_state(self.formulation, state))

    def flash(self, states: States, salinity: float) -> Equilibrium:
        """`states` holds one state."""
        return flash(self.trial.system, self.model.cells(self.trial, states, np.array([salinity])))

    def outcomes(self, states: States) -> Floats:
        return self.model.outcomes(self.trial, states)

    def slopes(self, states: States) -> Floats:
        """Indexed [state, outcome, parameter]."""
        centre = self.outcomes(states)
        fitted = np.stack([self.model.outcomes(trial, states) - centre for trial in self._nudged], axis=2) / self._steps
        typical = np.zeros_like(centre)
        typical[:, SALINITY] = doubt_from_typical_k(self.model, self.trial, states)
        return np.dstack([fitted, typical])

    def deviations(self, slopes: Floats) -> Floats:
        """Of the model's own outcomes, indexed [state, outcome]."""
        variances: Floats = np.einsum("sop,pq,soq->so", slopes, self.covariance, slopes)
        return np.sqrt(np.abs(variances))

    def draws(self, count: int, seed: int) -> Draws:
        rng = np.random.default_rng(seed)
        squares, directions = np.linalg.eigh(self.covariance)
        return Draws(
            parameters=rng.standard_normal((count, squares.size)) * np.sqrt(np.maximum(squares, 0.0)) @ directions.T,
            offsets=rng.standard_normal((count, 3)) * self.scatter,
            # One quantile for all three, which keeps what the scans fix of their ratios.
            widening=np.sqrt(self.freedom / stats.chi2.ppf(rng.uniform(1e-9, 1.0, (count, 1)), self.freedom)),
        )

    def formulation_in(self, state: CompletedState) -> Formulation:
        return in_state(self.formulation, state)

    def outside(self, states: States) -> list[Outside]:
        measured = self.model.variables(self.trial, self.model.states)
        outside = []
        for name, values in self.model.variables(self.trial, states).items():
            if name not in measured:
                continue
            lowest, highest = float(measured[name].min()), float(measured[name].max())
            beyond = np.maximum(lowest - values, values - highest)
            least = ALIKE_HARDNESS if name == "hardness" else 1e-9
            if beyond.max() > MARGIN * ((highest - lowest) or abs(highest)) + least:
                value = float(values[beyond.argmax()])
                outside.append(Outside(variable=name, value=value, lowest_measured=lowest, highest_measured=highest))
        return outside

    def notices(self, states: States) -> list[Notice]:
        """All that is to be said of predictions in these states."""
        system, outside = self.trial.system, self.outside(states)
        notices = self._inherited + self.model.notices_in(self.trial._replace(formulation=self.formulation), states)
        is_other_brine = np.abs(states.calcium_per_anion - calcium_per_anion(self.formulation)).max() >= ALIKE_HARDNESS
        if is_other_brine and not feels_calcium(system):
            notices.append(CALCIUM_IGNORED)
        notices += map(_extrapolated, outside)
        here, at_scans = (self.deviations(self.slopes(each))[:, SALINITY].max() for each in (states, self.model.states))
        if here > VAGUE:
            message = (
                "S* is known to no better than a factor of 2 here. Its doubt is carried in its logarithm, so the "
                "intervals and probabilities are rough, above all for a nonionic whose optimum is near fresh water."
            )
            notices.append(Notice(code="vague_prediction", message=message))
        if here > LESS_SURE * at_scans and (self.summary.moved_together or not outside):
            message = "No scan has this combination of values, so the prediction is far less sure than the scans are."
            if together := "; ".join(" and ".join(group) for group in self.summary.moved_together):
                message += f" Never varied apart: {together}."
            notices.append(Notice(code="extrapolated", message=message))
        return notices


def in_order(values: ForEachOutcome) -> Floats:
    return np.array([values.length_angstrom, values.optimum_salinity, values.optimum_solubilization_ratio], dtype=float)


def _extrapolated(outside: Outside) -> Notice:
    lowest, highest = outside.lowest_measured, outside.highest_measured
    what = "the hardness (divalent cations over anions, in meq)" if outside.variable == "hardness" else outside.variable
    message = f"Outside what was measured: {what} is {outside.value:.4g}, and "
    if lowest == highest:
        message += (
            f"every scan had {lowest:.4g}. So its effect was not measured, and the intervals and any chance of success "
            "leave out the doubt in it. A scan at this value would tell."
        )
    else:
        message += f"the scans have {lowest:.4g} to {highest:.4g}. The trend is taken to go on."
    return Notice(code="extrapolated", message=message)
