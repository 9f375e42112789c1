"""The chance that a slug keeps the tension low across a reservoir, and stays clear on its way in."""

from typing import NamedTuple

import numpy as np
from scipy import special

from models.arrays import Floats
from service.brine.limits import check_salinity
from service.catalog.catalog import Catalog
from service.errors import InvalidInput
from service.fitting.campaign.stability import predict_limits, stability_notices
from service.fitting.campaign.states import States
from service.formulations.brine import salinity_for
from service.planning.fitted_campaign import Draws, FittedCampaign
from service.planning.schemas import Slug, SlugRequest
from service.scans.state import CompletedState, MixtureState, Surroundings
from service.wording.notices import Notice
from solvers.fitting.campaigns.mixed import RATIO, SALINITY
from solvers.microemulsion.optima import Optima, flash_with_errors

CELLS_AT_ONCE = 100_000


class Chances(NamedTuple):
    """`near_miss` is from 0 to 1, and ranks slugs that have no chance."""

    low_tension: Floats
    clear: Floats
    near_miss: Floats

    @property
    def merit(self) -> Floats:
        return (self.low_tension + 1e-3 * self.near_miss) * (self.clear + 1e-9)


class Reservoir:
    """The tension rises both ways from the optimum, so it is highest in a corner of the two ranges."""

    def __init__(self, campaign: FittedCampaign, request: SlugRequest, catalog: Catalog, notices: list[Notice]) -> None:
        self._campaign, self._request = campaign, request
        scale = campaign.formulation.salinity_scale
        temperatures = sorted(set(request.temperature_range_c or []))
        given = {name: getattr(request, name) for name in Surroundings.model_fields}
        middle = MixtureState(**given, temperature_c=float(np.mean(temperatures)) if temperatures else None)
        self._middle = campaign.complete_state(middle, catalog, notices)
        ends = [self._middle.model_copy(update={"temperature_c": each}) for each in temperatures] or [self._middle]
        self._ends = campaign.model.states_of(ends)
        self._salinities = sorted(set(request.salinity_range or []))
        if request.brine and not self._salinities:
            self._salinities = [salinity_for(campaign.formulation, request.brine.read([], scale.density))]
        for salinity in self._salinities:
            notices += check_salinity(salinity, scale, "salinity_range")
        if request.injection_salinity and request.injection_salinity not in self._salinities:
            notices += check_salinity(request.injection_salinity, scale, "injection_salinity")
        if request.injection_salinity and campaign.summary.aqueous_stability is None:
            message = "No scan has an aqueous stability limit, so nothing is known of where a slug clouds."
            raise InvalidInput(message, "injection_salinity", request.injection_salinity)
        if request.injection_salinity is None:
            message = "Without injection_salinity, a slug may be cloudy."
            if campaign.summary.aqueous_stability is None:
                message = "A slug may be cloudy. No scan has an aqueous stability limit, so that cannot be checked."
            notices.append(Notice(code="stability_not_checked", message=message))

    def with_doses(self, doses: Floats) -> CompletedState:
        return self._middle.with_doses(doses)

    def chances(self, doses: Floats, draws: Draws) -> Chances:
        """`doses` is indexed [slug, chemical]."""
        if not len(doses):
            return Chances(low_tension=np.empty(0), clear=np.empty(0), near_miss=np.empty(0))
        states = self._states(doses)
        slopes, count = self._campaign.slopes(states), len(draws.offsets)
        parts = np.array_split(np.arange(states.size), 1 + states.size * count // CELLS_AT_ONCE)
        tensions = np.vstack([self._worst_tensions(states.take(part), slopes[part], draws) for part in parts])
        worst = tensions.reshape(len(doses), -1, count).max(axis=1) / self._request.target_ift_mn_per_m
        return Chances(
            low_tension=np.mean(worst <= 1.0, axis=1),
            clear=self._clear(states),
            near_miss=1.0 / (1.0 + np.log1p(np.median(worst, axis=1))),
        )

    def describe(self, doses: Floats, cost: float, low_tension: float, clear: float) -> Slug:
        state, campaign = self.with_doses(doses), self._campaign
        outcomes = np.exp(campaign.outcomes(campaign.model.states_of([state]))[0])
        return Slug(
            wt_pct=state.wt_pct,
            cost=cost,
            probability=low_tension * clear,
            probability_of_low_tension=low_tension,
            probability_of_clear_slug=clear if self._request.injection_salinity else None,
            optimum_salinity=outcomes[SALINITY],
            optimum_solubilization_ratio=outcomes[RATIO],
            outside=campaign.outside(self._states(doses[None])),
            formulation=campaign.formulation_in(state),
        )

    def notices(self, doses: Floats) -> list[Notice]:
        campaign, states = self._campaign, self._states(doses)
        trend = campaign.summary.aqueous_stability if self._request.injection_salinity else None
        return campaign.notices(states) + (stability_notices(trend, campaign.model, states) if trend else [])

    def _states(self, doses: Floats) -> States:
        """Each slug at each temperature."""
        states = self._ends.take(np.tile(np.arange(self._ends.size), len(doses)))
        return states._replace(wt_pct=np.repeat(doses.T, self._ends.size, axis=1))

    def _worst_tensions(self, states: States, slopes: Floats, draws: Draws) -> Floats:
        """Indexed [state, draw]. A single phase has none."""
        model, trial, count = self._campaign.model, self._campaign.trial, len(draws.offsets)
        cells = model.cells(trial, states.repeated(count))
        errors, worst = Optima(*draws.of_outcomes(slopes).reshape(3, -1)), np.zeros(cells.oil.size)
        for salinity in self._salinities:
            equilibrium = flash_with_errors(
                trial.system, cells._replace(salinity=np.full(worst.size, salinity)), errors
            )
            worst = np.fmax(worst, equilibrium.highest_tensions())
        return worst.reshape(states.size, count)

    def _clear(self, states: States) -> Floats:
        trend, salinity = self._campaign.summary.aqueous_stability, self._request.injection_salinity
        if trend is None or salinity is None:
            return np.ones(states.size // self._ends.size)
        centre, deviation = predict_limits(trend, self._campaign.formulation, states)
        chances: Floats = special.stdtr(trend.degrees_of_freedom, (centre - np.log(salinity)) / deviation)
        return chances.reshape(-1, self._ends.size).min(axis=1)  # type: ignore[no-any-return]
