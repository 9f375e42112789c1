"""Flash one feed, test one liquid's stability, or give its activity coefficients."""

import numpy as np

from models.arrays import Floats
from models.errors import NotConverged
from models.lle.mixture import PENG_ROBINSON, has_gibbs_function, has_ions, published_ln_gamma
from models.lle.peng_robinson import is_liquid
from service.context import Context
from service.lle.activity_models.unifac import UnifacModel
from service.lle.band import Prediction, band_of
from service.lle.boiling import boiling_of
from service.lle.components import Identity
from service.lle.results import Equilibrium, Stability, equilibria, stable_flags
from service.lle.system import PhaseSearch, System, SystemRequest
from service.quantities import Basis, Feed
from service.schema import Result, finite_or_none
from service.wording.notices import Notice
from solvers.lle import flash as solver
from solvers.lle.stability import UNSTABLE_BELOW

NOT_CERTIFIED = Notice(
    code="stability_not_certified",
    message="NRTL with Debye-Hückel has no Gibbs function, so its stability is not certified. Only the oil and water "
    "split is looked for, and only non-ionic liquids are tested against it.",
)


class StabilityRequest(SystemRequest):
    feed: Feed
    """Fractions on `feed_basis`, which must sum to within 0.002 of 1."""
    feed_basis: Basis = "mole"


class LleFlashRequest(StabilityRequest):
    phase_search: PhaseSearch = "global"
    """`local` follows the oil and water split alone, and reports any instability."""


class LleFlashResult(Equilibrium):
    components: list[str]
    identities: list[Identity] = []
    """Of the components that were looked up."""
    prediction: Prediction | None = None
    """For UNIFAC: how far off the liquids may be."""
    bubble_pressure_mpa: float | None = None
    """Below it the mixture boils. It is given if every component was looked up and has a vapour pressure."""
    warnings: list[Notice]


class StabilityResult(Stability):
    trial_composition: list[float] | None
    """Mole fractions of the liquid that would form first; null if none would."""
    gibbs_mixing_rt: float | None
    identities: list[Identity] = []
    """Of the components that were looked up."""
    warnings: list[Notice]


class ActivityRequest(SystemRequest):
    composition: Feed
    basis: Basis = "mole"
    feed: Feed | None = None
    """Mole fractions, for a feed-dependent k. The default is the composition."""


class ActivityResult(Result):
    mole_fractions: list[float]
    ln_gamma: list[float]
    """Relative to the pure liquids. These are what a flash equates."""
    jacobian: list[list[float]]
    """∂ ln γ_i / ∂ n_j, for one mole."""
    published_ln_gamma: list[float] | None
    """For UNIQUAC with Debye-Hückel: the paper's own γ, which break Gibbs-Duhem."""
    ln_fugacity_coefficient: list[float] | None
    """For Peng-Robinson."""
    identities: list[Identity] = []
    """Of the components that were looked up."""
    warnings: list[Notice]


def flash(request: LleFlashRequest, context: Context) -> LleFlashResult:
    system = request.system(context, [request.feed_basis])
    feed = system.read_feed(request.feed, request.feed_basis)
    search = system.search(request.phase_search)
    found = solver.flash(system.mixture, feed, search)
    if not found.liquids[0]:
        raise NotConverged(why_not_converged(system, request.phase_search))
    notices = system.notices + model_notices(system, found.compositions[0, : found.liquids[0]])
    if found.distance[0] < UNSTABLE_BELOW:
        remedy = ' Use phase_search "global" for the stable answer.' if has_gibbs_function(system.mixture) else ""
        message = (
            f"This split is metastable: a liquid of {_named(system, found.trial[0])} is more stable (distance "
            f"{found.distance[0]:.4g}).{remedy}"
        )
        notices.append(Notice(code="metastable", message=message))
    elif search == solver.Search.GLOBAL and _has_local_split(system, feed, found):
        message = (
            "This feed also has a metastable oil and water split, as some papers report. "
            'Ask for it with phase_search "local".'
        )
        notices.append(Notice(code="local_split_exists", message=message))
    boiling = boiling_of(system.mixture, system.at, found)
    prediction = None
    if isinstance(system.model, UnifacModel):
        band = band_of(system.model, system.at, feed, found)
        prediction = band.prediction(slice(1))
        notices += band.notices()
    return LleFlashResult(
        **equilibria(system, found)[0],
        components=system.components.names,
        identities=system.components.identities,
        prediction=prediction,
        bubble_pressure_mpa=finite_or_none(boiling.bubble_pressures_mpa[0]),
        warnings=notices + boiling.notices,
    )


def stability(request: StabilityRequest, context: Context) -> StabilityResult:
    system = request.system(context, [request.feed_basis])
    feed = system.read_feed(request.feed, request.feed_basis)
    found = solver.flash(system.mixture, feed, solver.Search.NONE)
    if not found.liquids[0]:
        raise NotConverged("The model has no finite value at this feed.")
    (stable,) = stable_flags(system, found.distance)
    boiling = boiling_of(system.mixture, system.at, found).notices if stable else []
    return StabilityResult(
        stable=stable,
        lowest_tangent_plane_distance=found.distance[0],
        trial_composition=found.trial[0].tolist() if stable is False else None,
        gibbs_mixing_rt=found.gibbs_energy[0] if has_gibbs_function(system.mixture) else None,
        identities=system.components.identities,
        warnings=system.notices + model_notices(system, feed) + boiling,
    )


def activity(request: ActivityRequest, context: Context) -> ActivityResult:
    system = request.system(context, [request.basis])
    mixture = system.mixture
    x = system.read_feed(request.composition, request.basis, "composition")[0]
    feed = system.read_feed(request.feed, "mole")[0] if request.feed else None
    ln_gamma, jacobian = solver.activity(mixture, x, feed)
    published = published_ln_gamma(mixture, x)
    ln_phi = ln_gamma + mixture.peng_robinson.pure_ln_phi[: x.size]
    return ActivityResult(
        mole_fractions=x.tolist(),
        ln_gamma=ln_gamma.tolist(),
        jacobian=jacobian.tolist(),
        published_ln_gamma=None if published is None else published.tolist(),
        ln_fugacity_coefficient=ln_phi.tolist() if mixture.kind == PENG_ROBINSON else None,
        identities=system.components.identities,
        warnings=system.notices + _vapour_notices(system, x[None]),
    )


def why_not_converged(system: System, phase_search: PhaseSearch) -> str:
    if phase_search == "local":
        return 'No oil and water split converged. Try phase_search "global".'
    if has_ions(system.mixture):
        return (
            "No equilibrium converged. The ionic terms switch on at 50 mol% water, "
            'and a liquid may lie on that step. Try phase_search "local".'
        )
    return "The flash did not converge. Check the parameters' units."


def model_notices(system: System, compositions: Floats) -> list[Notice]:
    return _vapour_notices(system, compositions) if has_gibbs_function(system.mixture) else [NOT_CERTIFIED]


def _vapour_notices(system: System, compositions: Floats) -> list[Notice]:
    if system.mixture.kind != PENG_ROBINSON or all(is_liquid(system.mixture.peng_robinson, x) for x in compositions):
        return []
    return [
        Notice(
            code="not_a_liquid",
            message="The equation has no liquid root here, so a phase is a gas. Raise the pressure.",
        )
    ]


def _has_local_split(system: System, feed: Floats, stable: solver.Flashes) -> bool:
    if not system.components.has_oil_and_water:
        return False
    local = solver.flash(system.mixture, feed, solver.Search.LOCAL)
    return bool(
        local.liquids[0] == 2 and local.distance[0] < UNSTABLE_BELOW and local.gibbs_energy[0] > stable.gibbs_energy[0]
    )


def _named(system: System, x: Floats) -> str:
    return ", ".join(f"{100 * x[i]:.3g} mol% {system.components.names[i]}" for i in np.argsort(-x)[:3] if x[i] >= 1e-3)
