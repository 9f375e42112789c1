"""A finished campaign, with the doubt in what it predicts."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from models.arrays import Floats
from models.microemulsion.hld import COEFFICIENT_NAMES
from service.brine.salts import Salts
from service.catalog.catalog import Catalog
from service.errors import InvalidInput
from service.fitting.campaign.anchoring import unanchored
from service.fitting.campaign.huh_constant import with_tension_of
from service.fitting.campaign.model import GAS, CampaignModel
from service.fitting.campaign.oils import oil_label, with_acid_number
from service.fitting.campaign.salts import as_if_fitted_today
from service.fitting.campaign.schema import CompletedCampaignFit
from service.fitting.campaign.states import States
from service.fitting.campaign.surface import NORMAL_QUANTILE, Local, Surface
from service.fitting.campaign.terms import share_variable
from service.fitting.results.campaign import CampaignSummary
from service.fitting.results.fit import FitResult
from service.fitting.scan.problem import HUH_CONSTANT
from service.formulations.brine import ALIKE_HARDNESS, are_alike, calcium_per_anion, salinity_for
from service.formulations.checks.alkali import kept_alkali_notices
from service.formulations.crude import check_oil, crude_notices
from service.formulations.schema import Formulation
from service.formulations.system import build_recipe, build_system
from service.microemulsion.inputs.brine import CALCIUM_IGNORED, feels_calcium
from service.planning.alkali import Compared, alkali_variables
from service.planning.pressure import check_pressure
from service.scans.conditions import complete_state, in_state
from service.scans.readings import TENSIONS
from service.scans.state import CompletedState, MixtureState
from service.schema import Result
from service.wording.notices import Notice, at_level
from service.wording.terms import fields_in_words, in_figures
from solvers.fitting.campaigns.mixed import SALINITY, Evidence
from solvers.microemulsion.flash import Equilibrium, flash
from solvers.microemulsion.optima import Optima

# In the logarithm of Huh's constant, where no scan measured it.
TENSION_SPREAD = 0.4
# A state may pass the measured range by this share of it, or of the value where nothing varied.
MARGIN = 0.02
# A prediction is extrapolated when the model is this many times less sure of it than of any scan.
LESS_SURE = 2.0
# A standard deviation of ln S*.
VAGUE = 0.35
# A fit says these of its own states. A decision says them afresh of the states that it is asked about.
OF_A_STATE = {
    "live_oil",
    "typical_value",
    "optimum_held",
    "ratio_held",
    "extrapolated",
    "unusual_temperature",
    "unusual_pressure",
}


class Outside(Result):
    variable: str
    value: float
    lowest_measured: float
    highest_measured: float
    is_between_levels: bool = False
    """The scans have only those two levels, and the value lies between them, where a bend could not be seen."""


class Draws(NamedTuple):
    """Each is indexed by draw first. `scans` and `priors` are unit normals, for the two parts of the surface's errors.

    `tension` is one too, for its constant. A scan's offsets, and Student's widening, are by outcome.
    """

    scans: Floats
    priors: Floats
    tension: Floats
    offsets: Floats
    widening: Floats

    def first(self, count: int) -> "Draws":
        return Draws._make(each[:count] for each in self)

    def without(self, terms: list[int]) -> "Draws":
        """As if these random terms were known."""
        priors = self.priors.copy()
        priors[:, terms] = 0.0
        return self._replace(priors=priors)


class FittedCampaign:
    """`formulation` is that of the straight trend, and `tension_spread` is the doubt in a tension's logarithm."""

    def __init__(self, request: CompletedCampaignFit, result: FitResult) -> None:
        assert result.campaign is not None and result.formulation is not None
        request, fitted = as_if_fitted_today(request, result.formulation)
        self.model = CampaignModel(with_tension_of(request, fitted))
        self.summary = result.campaign
        # A decision is no surer than the fit behind it.
        self._inherited = [each for each in at_level("doubt", result.warnings) if each.code not in OF_A_STATE]
        position = self.model.to_position([result.parameters[term.name].value for term in self.model.terms])
        self.surface = Surface(self.model, position, _evidence(self.summary))
        self.trial, self.scatter = self.surface.trial, self.surface.solution.scatter
        self.formulation = unanchored(fitted, self.trial.formulation)
        self.tension_spread = tension_spread(result)

    def complete_state(
        self, sent: MixtureState, catalog: Catalog, notices: list[Notice], field: str = ""
    ) -> CompletedState:
        state = complete_state(sent, self.formulation, self.summary.oils, catalog, field)
        self.check_fits_in_a_tube(state)
        check_pressure(self.trial.formulation, sent.pressure_mpa, f"{field}pressure_mpa")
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
        if not sent.alkali and not are_alike(state, self.formulation):
            return kept_alkali_notices(in_state(self.formulation, state))
        return []

    def salinity_of_brine(self, sent: Salts, state: CompletedState, notices: list[Notice]) -> list[float]:
        """For a request that gives no salinity. It is empty if that gives no brine either."""
        if sent.brine is None:
            return []
        notices += [] if sent.alkali else kept_alkali_notices(in_state(self.formulation, state))
        return [salinity_for(self.formulation, sent.brine.read([], self.formulation.salinity_scale.density))]

    def check_fits_in_a_tube(self, state: CompletedState) -> None:
        build_recipe(in_state(self.formulation, state))

    def flash_of(self, anchored: Formulation, states: States) -> Callable[[float], Equilibrium]:
        """At any salinity, in the one state at which the formulation is anchored."""
        trial = self.trial._replace(system=build_system(anchored))
        return lambda salinity: flash(trial.system, self.model.cells(trial, states, np.array([salinity])))

    def draws(self, count: int, seed: int) -> Draws:
        rng = np.random.default_rng(seed)
        terms, priors = self.surface.errors.of_priors.shape
        freedom = self.surface.freedom
        return Draws(
            scans=rng.standard_normal((count, terms)),
            priors=rng.standard_normal((count, priors)),
            tension=rng.standard_normal(count),
            offsets=rng.standard_normal((count, 3)) * self.scatter,
            # One quantile for all three, which keeps what the scans fix of their ratios.
            widening=np.sqrt(freedom / special.chdtri(freedom, rng.uniform(1e-9, 1.0 - 1e-9, (count, 1)))),
        )

    def errors(self, local: Local, draws: Draws) -> Optima:
        """From the straight trend to what a new scan may find. Each state's draws come in a row."""
        of_scans, of_priors = (local.slopes @ part for part in self.surface.errors)
        errors = (of_scans @ draws.scans.T + draws.offsets.T) * draws.widening.T + of_priors @ draws.priors.T
        return Optima(*np.clip(errors + local.bent_by[..., None], -5.0, 5.0).swapaxes(0, 1).reshape(3, -1))

    def formulation_in(self, state: CompletedState) -> Formulation:
        """Anchored there, so that it gives the optimum with the bends."""
        return self.surface.anchored(in_state(self.formulation, state), self.model.states_of([state]))

    def outside(self, states: States) -> list[Outside]:
        measured = self.model.variables(self.trial, self.model.states)
        outside = []
        between = self.surface.bends.between_levels(states)
        asked = self.model.variables(self.trial, states)
        compared = [Compared(name, measured[name], values) for name, values in asked.items() if name in measured]
        for name, scanned, values in (*compared, *alkali_variables(self.model.states, states)):
            lowest, highest = float(scanned.min()), float(scanned.max())
            beyond = np.maximum(lowest - values, values - highest)
            least = ALIKE_HARDNESS if name == "hardness" else 1e-9
            if beyond.max() > MARGIN * ((highest - lowest) or abs(highest)) + least:
                value = float(values[beyond.argmax()])
                outside.append(Outside(variable=name, value=value, lowest_measured=lowest, highest_measured=highest))
            if name in between:
                ends = {"lowest_measured": lowest, "highest_measured": highest}
                outside.append(Outside(variable=name, value=values[between[name]][0], **ends, is_between_levels=True))
        return outside

    def notices(self, states: States) -> list[Notice]:
        """All that is to be said of predictions in these states."""
        system = self.trial.system
        outside = self.outside(states)
        notices = self._inherited + self.model.notices_in(self.trial._replace(formulation=self.formulation), states)
        is_other_brine = np.abs(states.calcium_per_anion - calcium_per_anion(self.formulation)).max() >= ALIKE_HARDNESS
        if is_other_brine and not feels_calcium(system):
            notices.append(CALCIUM_IGNORED)
        notices += [_extrapolated(each, self.surface) for each in _said_once(outside, self.formulation)]
        both = (self.surface.at(states).slopes, self.surface.solution.slopes)
        here, at_scans = (self.surface.deviations(slopes)[:, SALINITY].max() for slopes in both)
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


def _evidence(summary: CampaignSummary) -> Evidence:
    """Release 0.2 stored none, so there each scan's own intervals stand in for it."""
    if summary.evidence is not None:
        rows = np.array(summary.evidence)
        return Evidence(rows[..., :-1], rows[..., -1])
    roots = np.zeros((len(summary.scans), 3, 3))
    targets = np.zeros((len(summary.scans), 3))
    for k, scan in enumerate(summary.scans):
        for outcome, each in enumerate(
            (scan.length_angstrom, scan.optimum_salinity, scan.optimum_solubilization_ratio)
        ):
            if each.own and each.own_interval:
                roots[k, outcome, outcome] = 1.0 / _deviation(each.own_interval)
                targets[k, outcome] = roots[k, outcome, outcome] * np.log(each.own)
    return Evidence(roots, targets)


def _deviation(interval: list[float]) -> float:
    """In the logarithm, from a 95 % interval."""
    return max(float(np.log(interval[1] / interval[0])) / (2.0 * NORMAL_QUANTILE), 1e-6)


def tension_spread(result: FitResult) -> float:
    """The standard deviation of the logarithm of Huh's constant, after the fit of a scan or a campaign.

    Where every scan has tensions and the constant was held, σ* has made up for any error in it.
    """
    if (constant := result.parameters.get(HUH_CONSTANT)) and constant.interval:
        return _deviation(constant.interval)
    with_tensions = {row.scan for row in result.residuals if row.series in TENSIONS}
    scans = len(result.campaign.scans) if result.campaign else 1
    return 0.0 if len(with_tensions) == scans else TENSION_SPREAD


def _said_once(outside: list[Outside], formulation: Formulation) -> list[Outside]:
    """Where two surfactants are the whole blend, the share of one says all there is to say of the other's."""
    names = [share_variable(each.name) for each in formulation.surfactants]
    shares = [each for each in outside if each.variable in names and not each.is_between_levels]
    is_mirrored = len(shares) == 2 and np.isclose(shares[0].value + shares[1].value, 1.0)
    return [each for each in outside if not (is_mirrored and each is shares[0])]


def _extrapolated(outside: Outside, surface: Surface) -> Notice:
    lowest, highest = outside.lowest_measured, outside.highest_measured
    what = "the hardness (divalent cations over anions, in meq)" if outside.variable == "hardness" else outside.variable
    basis = " by mole" if outside.variable.startswith("the share of") else ""
    if outside.is_between_levels:
        message = (
            f"No scan lies between the two levels of {fields_in_words(outside.variable)}, {in_figures(lowest, 3)} and "
            f"{in_figures(highest, 3)}{basis}, so a bend there could not be seen. The intervals and any chance of "
            "success allow for one of the usual size. A scan at a middle level would tell."
        )
        return Notice(code="extrapolated", message=message)
    message = f"Outside what was measured: {what} is {in_figures(outside.value)}{basis}, and "
    if lowest < highest:
        message += f"the scans have {in_figures(lowest)} to {in_figures(highest)}. The trend is taken to go on."
    else:
        is_counted = ({GAS: "gas"} | COEFFICIENT_NAMES).get(outside.variable) in surface.assumptions
        message += (
            f"every scan had {in_figures(lowest)}. So its effect was not measured, and the intervals and any chance "
            f"of success {'allow for' if is_counted else 'leave out'} the doubt in it. A scan at this value would tell."
        )
    return Notice(code="extrapolated", message=message)
