"""A campaign's model: the formulation at any values of its parameters, and its optimum in any states."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.errors import InvalidState
from models.microemulsion.hld import COEFFICIENT_NAMES
from models.microemulsion.state import Conditions
from service.brine.exchange import WithExchangeConstants
from service.errors import InvalidInput
from service.fitting.campaign.oils import crudes_among
from service.fitting.campaign.schema import CompletedCampaignFit
from service.fitting.campaign.states import States
from service.fitting.campaign.terms import (
    OWN_RATIO,
    USUAL_RATIO,
    anchor_of,
    available_terms,
    chosen_terms,
    mole_fractions,
    share_variable,
)
from service.formulations.checks.unknown_soap import unknown_soap_notices
from service.formulations.optimum import CURVATURE
from service.formulations.prepared import Prepared
from service.formulations.reference import with_reference
from service.formulations.schema import Formulation, RatioSlopes
from service.formulations.system import build_system
from service.microemulsion.inputs.brine import feels_calcium
from service.paths import with_values
from service.scans.state import CompletedState
from service.schema import finite_or_none
from service.wording.notices import Notice
from solvers.fitting.campaigns.mixed import Trend
from solvers.microemulsion.optima import find_optima
from solvers.microemulsion.system import Cells, Hardness, System

GAS = "gas_oil_ratio_sm3_per_sm3"


class Trial(NamedTuple):
    """The model at one position. `eacns` are those of the crudes."""

    formulation: Formulation
    system: System
    eacns: Floats


class CampaignModel:
    """A position has the terms' values, or the logarithms of those that are logarithmic."""

    def __init__(self, request: CompletedCampaignFit) -> None:
        self.request, self.scans = request, request.scans
        self.crudes = crudes_among([request.formulation.oil, *(scan.oil for scan in self.scans)])
        self.states = self.states_of(self.scans)
        salinities = [tube.salinity for scan in self.scans for tube in scan.observations]
        self.usual_salinity = float(np.median(salinities))
        self.available = available_terms(request.formulation, self.states, self.crudes, self.usual_salinity)
        self.terms = chosen_terms(request, self.available)
        self._is_logarithmic = np.array([term.parameter.logarithmic for term in self.terms])
        self._anchor = anchor_of(request.formulation, self.states)
        self._blank = self._with_room_for_terms(request.formulation)

    def states_of(self, states: Sequence[CompletedState]) -> States:
        return States.of(states, self.request.formulation, self.crudes)

    def to_position(self, values: Sequence[float | None]) -> Floats:
        numbers = np.array(values, dtype=float)
        return np.where(self._is_logarithmic, np.log(np.where(self._is_logarithmic, numbers, 1.0)), numbers)

    def to_values(self, position: Floats) -> Floats:
        return np.where(self._is_logarithmic, np.exp(np.minimum(position, 600.0)), position)

    @property
    def start(self) -> Floats:
        return self.to_position([term.parameter.start for term in self.terms])

    @property
    def trend(self) -> Trend:
        lower = self.to_position([term.parameter.lower for term in self.terms])
        upper = self.to_position([term.parameter.upper for term in self.terms])
        return Trend(self.outcomes_of_scans, self.start, np.array([term.spread for term in self.terms]), (lower, upper))

    def at(self, position: Floats) -> Trial:
        values = list(zip(self.terms, self.to_values(position).tolist(), strict=True))
        formulation = with_values(self._blank, {term.path: value for term, value in values if not term.is_an_eacn})
        eacns = [value for term, value in values if term.is_an_eacn]
        if formulation.oil is not None and formulation.oil.name in self.crudes:
            eacn = eacns[self.crudes.index(formulation.oil.name)]
            oil = formulation.oil.model_copy(update={"eacn": eacn, "fitted_eacn": eacn})
            formulation = formulation.model_copy(update={"oil": oil})
        return Trial(with_reference(formulation), build_system(formulation), np.array(eacns))

    def cells(self, trial: Trial, states: States, salinity: Floats | None = None) -> Cells:
        """By default at about the scans' salinity."""
        system, soap, oil = trial.system, trial.formulation.soap, states.oil_fraction
        conditions = Conditions(
            temperature_c=_if_all_known(states.temperature_c),
            pressure_mpa=_if_all_known(states.pressure_mpa),
            eacn=_if_all_known(self.eacns(trial, states)),
        )
        surfactant, cosolvents = system.recipe.volumes(states.wt_pct, oil)
        made = None if soap is None else soap.conversion * states.soap_per_oil * oil
        hardness = None
        if states.calcium_per_anion.any() and feels_calcium(system):
            exchange = WithExchangeConstants(
                micelle_constant_ml_per_meq=finite_or_none(states.micelle_constant.item(0))
            )
            hardness = Hardness(
                exchange.constants(has_surfactant=True, has_clay=False, prefix="exchange."),
                calcium_per_anion=states.calcium_per_anion,
                background_anions=states.background_anions,
            )
        salinity = np.full(states.size, self.usual_salinity) if salinity is None else salinity
        left = oil if made is None else oil - made
        return Cells(left, surfactant, cosolvents, salinity, conditions, hardness, states.wt_pct, soap=made)

    def eacns(self, trial: Trial, states: States) -> Floats:
        # The oils that are no crude have the index -1, and so get the 0.
        of_crudes: Floats = np.append(trial.eacns, 0.0)[states.crude]
        return states.eacn + states.dead_share * of_crudes

    def outcomes(self, trial: Trial, states: States) -> Floats:
        """ln L, ln S* and ln σ*, indexed [state, outcome]."""
        return np.column_stack(find_optima(trial.system, self.cells(trial, states)))

    def outcomes_of_scans(self, position: Floats) -> Floats | None:
        try:
            return self.outcomes(self.at(position), self.states)
        except (InvalidInput, InvalidState):
            return None

    def notices_in(self, trial: Trial, states: States) -> list[Notice]:
        """What a flash would say of the formulation in these states."""
        prepared = Prepared(trial.formulation, trial.system, notices=(), for_phases=True)
        notices = prepared.notices_at(trial.system.state_in(self.cells(trial, states)))
        return notices + unknown_soap_notices(trial.formulation, states.oil_fraction, states.wt_pct)

    def variables(self, trial: Trial, states: States) -> dict[str, Floats]:
        """Everything that a campaign may vary, by a name for the reader. One that is not known is left out."""
        formulation = trial.formulation
        count = len(trial.formulation.surfactants)
        variables = {
            "temperature_c": states.temperature_c,
            "pressure_mpa": states.pressure_mpa,
            "eacn": self.eacns(trial, states),
            "oil_fraction": states.oil_fraction,
            "surfactant_wt_pct": states.wt_pct[:count].sum(axis=0),
            "hardness": states.calcium_per_anion,
            GAS: states.gas_oil_ratio,
        }
        for surfactant, shares in zip(formulation.surfactants, mole_fractions(formulation, states), strict=True):
            variables[share_variable(surfactant.name)] = shares
        for cosolvent, doses in zip(formulation.cosolvents, states.wt_pct[count:], strict=True):
            variables[f"the dose of {cosolvent.name!r}"] = doses
        if saponified := trial.system.saponified(self.cells(trial, states)):
            variables["the share of soap"] = saponified.mole_fraction
        return {name: values for name, values in variables.items() if np.isfinite(values).all()}

    def independent_variables(self, trial: Trial, states: States) -> dict[str, Floats]:
        """The shares sum to 1, so one of them adds nothing. The gas acts through the EACN."""
        repeats = (share_variable(trial.formulation.surfactants[self._anchor].name), GAS)
        return {name: values for name, values in self.variables(trial, states).items() if name not in repeats}

    def _with_room_for_terms(self, formulation: Formulation) -> Formulation:
        """With something at every step of each term's path, and nothing that a term would override."""
        anchor = self._anchor
        for term in self.terms:
            match term.path:
                case ("model", "ratio_slopes", _) if getattr(formulation.model, "ratio_slopes", None) is None:
                    formulation = formulation.with_model(ratio_slopes=RatioSlopes())
                case ("model", "optimum_solubilization_ratio"):
                    formulation = formulation.with_model(characteristic_length_angstrom=None)
                case ("model", str(name)) if name in COEFFICIENT_NAMES.values():
                    own_values = [("surfactants", k, name) for k in range(len(formulation.surfactants))]
                    formulation = with_values(formulation, dict.fromkeys(own_values))
                case ("surfactants", _, str(name)) if getattr(formulation.surfactants[anchor], name) is None:
                    arbitrary = {CURVATURE: 0.0, OWN_RATIO: USUAL_RATIO}[name]
                    formulation = with_values(formulation, {("surfactants", anchor, name): arbitrary})
                case ("effective_salinity", _):
                    formulation = formulation.model_copy(update={"effective_salinity": formulation.slopes})
        is_curvature_fitted = any(term.path[-1:] == (CURVATURE,) for term in self.terms)
        return formulation.with_model(characteristic_curvature=None) if is_curvature_fitted else formulation


def _if_all_known(column: Floats) -> Floats | None:
    return None if np.isnan(column).any() else column
