"""The chance that a slug keeps the tension low across a reservoir, and stays clear on its way in."""

from typing import NamedTuple

import numpy as np
from scipy import special

from models.arrays import Floats
from service.brine.limits import check_salinity
from service.catalog.catalog import Catalog
from service.catalog.structures import is_ether_sulfate
from service.errors import InvalidInput
from service.fitting.campaign.stability import predict_limits, stability_notices
from service.fitting.campaign.states import States
from service.fitting.campaign.surface import Local
from service.formulations.checks.alkali import no_alkali_notices
from service.formulations.holds_for import holds_for
from service.planning.alkali import salt_identity
from service.planning.doubts import doubts_in, in_steps
from service.planning.fitted_campaign import Draws, FittedCampaign
from service.planning.schemas import Slug, SlugDoubt, SlugRequest
from service.scans.conditions import in_state
from service.scans.state import CompletedState, MixtureState, Surroundings
from service.schema import as_typed
from service.wording.notices import Notice
from service.wording.terms import listed
from solvers.fitting.campaigns.mixed import RATIO, SALINITY
from solvers.microemulsion.optima import EDGE_REACH, edges_with_errors, flash_with_errors, saturated_tensions

CELLS_AT_ONCE = 100_000
DRIVE_CHANCE, DRIVE_DRAWS, DOUBT_DRAWS = 0.95, 1000, 1000
# Unconfirmed: recalled from the literature.
HYDROLYSIS_ABOVE_C, NEAR_PH_10 = 60.0, ("Na2CO3", "NaBO2")


class Chances(NamedTuple):
    """`near_miss` is from 0 to 1, and ranks slugs that have no chance."""

    low_tension: Floats
    clear: Floats
    near_miss: Floats

    @property
    def merit(self) -> Floats:
        return (self.low_tension + 1e-3 * self.near_miss) * (self.clear + 1e-9)


class Reservoir:
    """The tension rises both ways from the optimum, so it is highest in a corner of its ranges."""

    def __init__(self, campaign: FittedCampaign, request: SlugRequest, catalog: Catalog, notices: list[Notice]) -> None:
        self._campaign, self._request = campaign, request
        scale = campaign.formulation.salinity_scale
        temperatures = sorted(set(request.temperature_range_c or []))
        given = {name: getattr(request, name) for name in Surroundings.model_fields}
        oil_fractions = _oil_fractions(campaign, request, notices)
        if oil_fractions and request.oil_fraction is None:
            given["oil_fraction"] = as_typed(float(np.mean(oil_fractions)))
        middle = MixtureState(**given, temperature_c=float(np.mean(temperatures)) if temperatures else None)
        self._middle = campaign.complete_state(middle, catalog, notices)
        self.oil_fractions = oil_fractions or [self._middle.oil_fraction]
        ends = [self._middle.model_copy(update={"temperature_c": each}) for each in temperatures] or [self._middle]
        corners = [end.model_copy(update={"oil_fraction": each}) for end in ends for each in self.oil_fractions]
        self._ends = campaign.model.states_of(corners)
        self.salinities = sorted(set(request.salinity_range or []))
        self.salinities = self.salinities or campaign.salinity_of_brine(middle, self._middle, notices)
        for salinity in self.salinities:
            notices += check_salinity(salinity, scale, "salinity_range")
            if lacking := no_alkali_notices(in_state(campaign.formulation, self._middle), salinity):
                raise InvalidInput(lacking[0].message, "salinity_range", salinity)
        if request.injection_salinity and request.injection_salinity not in self.salinities:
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
        count = len(draws.offsets)
        states = self._states(doses)
        local = self._campaign.surface.at(states)
        parts = 1 + states.size * count // CELLS_AT_ONCE
        tensions = [
            self._worst_tensions(states.take(part), Local._make(each[part] for each in local), draws)
            for part in np.array_split(np.arange(states.size), parts)
        ]
        worst = np.vstack(tensions).reshape(len(doses), -1, count).max(axis=1) / self._request.target_ift_mn_per_m
        return Chances(
            low_tension=_chance_of_low(worst, self._campaign.tension_spread),
            clear=self._clear(states),
            near_miss=1.0 / (1.0 + np.log1p(np.median(worst, axis=1))),
        )

    def describe(self, doses: Floats, cost: float, low_tension: float, clear: float, draws: Draws) -> Slug:
        state = self.with_doses(doses)
        campaign = self._campaign
        corners = self._states(doses[None])
        outcomes = np.exp(campaign.surface.at(campaign.model.states_of([state])).outcomes[0])
        formulation, local = campaign.formulation_in(state), campaign.surface.at(corners)
        doubts = self._doubts(corners, local, clear, draws.first(DOUBT_DRAWS))
        return Slug(
            wt_pct=state.wt_pct,
            cost=cost,
            probability=low_tension * clear,
            probability_of_low_tension=low_tension,
            probability_of_clear_slug=clear if self._request.injection_salinity else None,
            chance_pct=in_steps(low_tension * clear),
            doubts=doubts,
            best_measurement=next((each.measurement for each in doubts if each.chance_lost_pct), None),
            optimum_salinity=outcomes[SALINITY],
            optimum_solubilization_ratio=outcomes[RATIO],
            holds_for=holds_for(formulation),
            drive_salinity=self._drive_salinity(corners, local, draws.first(DRIVE_DRAWS)),
            outside=campaign.outside(corners),
            formulation=formulation,
        )

    def notices(self, doses: Floats) -> list[Notice]:
        campaign = self._campaign
        states = self._states(doses)
        trend = campaign.summary.aqueous_stability if self._request.injection_salinity else None
        notices = campaign.notices(states) + self._hydrolysis_notices(doses)
        return notices + (stability_notices(trend, campaign.model, states) if trend else [])

    def _doubts(self, corners: States, local: Local, clear: float, draws: Draws) -> list[SlugDoubt]:
        """Each is settled in the same draws, so that their luck cancels."""

        def chance(settled: list[int], spread: float) -> float:
            worst = self._worst_tensions(corners, local, draws.without(settled)).max(axis=0)
            return clear * float(_chance_of_low(worst / self._request.target_ift_mn_per_m, spread))

        now = chance([], self._campaign.tension_spread)
        doubts = [
            doubt.costing(None if doubt.settled is None else max(chance(*doubt.settled) - now, 0.0))
            for doubt in doubts_in(self._campaign, corners, local)
        ]
        return sorted(doubts, key=lambda each: -(each.probability_lost or 0.0))

    def _drive_salinity(self, states: States, local: Local, draws: Draws) -> float | None:
        campaign = self._campaign
        count = len(draws.offsets)
        errors = campaign.errors(local, draws)
        optima = np.exp(local.straight[:, SALINITY])
        cells = campaign.model.cells(campaign.trial, states.repeated(count), np.repeat(optima, count))
        # Type I ends where excess brine appears, or where the excess oil goes.
        ends = np.minimum(*edges_with_errors(campaign.trial.system, cells, errors))
        ends[ends < 1.001 * cells.salinity * np.exp(errors.salinity - EDGE_REACH)] = 0.0
        return float(np.quantile(ends.reshape(states.size, -1).min(axis=0), 1.0 - DRIVE_CHANCE)) or None

    def _hydrolysis_notices(self, doses: Floats) -> list[Notice]:
        surfactants, alkali = self._campaign.formulation.surfactants, self._middle.alkali
        names = [
            repr(each.name) for k, each in enumerate(surfactants) if doses[:, k].any() and is_ether_sulfate(each.name)
        ]
        hottest = self._ends.temperature_c.max()
        if not (names and hottest > HYDROLYSIS_ABOVE_C) or (alkali and salt_identity(alkali.salt) in NEAR_PH_10):
            return []
        message = (
            f"Ether sulfates, such as {listed(names)}, hydrolyse above about {HYDROLYSIS_ABOVE_C:g} °C unless the "
            f"pH is near 10, and the reservoir reaches {hottest:g} °C. The chance leaves that out. Age a sample "
            "at that temperature, or use a carboxylate or a sulfonate."
        )
        return [Notice(code="may_hydrolyse", message=message)]

    def _states(self, doses: Floats) -> States:
        """Each slug in each corner of the temperatures and oil fractions."""
        states = self._ends.take(np.tile(np.arange(self._ends.size), len(doses)))
        return states._replace(wt_pct=np.repeat(doses.T, self._ends.size, axis=1))

    def _worst_tensions(self, states: States, local: Local, draws: Draws) -> Floats:
        """Indexed [state, draw]."""
        campaign = self._campaign
        cells = campaign.model.cells(campaign.trial, states.repeated(len(draws.offsets)))
        flash_at = flash_with_errors(campaign.trial.system, cells, campaign.errors(local, draws))
        tensions = [saturated_tensions(flash_at(np.full(cells.oil.size, each))) for each in self.salinities]
        worst: Floats = np.max(tensions, axis=0)
        return worst.reshape(states.size, -1)

    def _clear(self, states: States) -> Floats:
        trend, salinity = self._campaign.summary.aqueous_stability, self._request.injection_salinity
        if trend is None or salinity is None:
            return np.ones(states.size // self._ends.size)
        centre, deviation = predict_limits(trend, self._campaign.formulation, states)
        chances: Floats = special.stdtr(trend.degrees_of_freedom, (centre - np.log(salinity)) / deviation)
        return chances.reshape(-1, self._ends.size).min(axis=1)  # type: ignore[no-any-return]


def _chance_of_low(tensions: Floats, spread: float) -> Floats:
    """For tensions over the target, with the draws last. The doubt in their constant is normal, and needs no draws."""
    chances: Floats = special.ndtr(-np.log(np.maximum(tensions, 1e-300)) / max(spread, 1e-12)).mean(axis=-1)
    return chances.round(6)


def _oil_fractions(campaign: FittedCampaign, request: SlugRequest, notices: list[Notice]) -> list[float]:
    """The ends of the range, in order. None if the reservoir has one oil fraction."""
    if request.oil_fraction_range or request.oil_fraction is not None or campaign.formulation.soap is None:
        return sorted(set(request.oil_fraction_range or []))
    scanned = campaign.model.states.oil_fraction
    lowest, highest = float(scanned.min()), float(scanned.max())
    message = (
        "The soap moves the optimum with the oil fraction. Each chance is that of the worst case from "
        f"{lowest:.0%} to {highest:.0%} oil, the range that was scanned. Give the reservoir's as oil_fraction_range."
    )
    notices.append(Notice(code="oil_fractions_assumed", message=message))
    return sorted({lowest, highest})
