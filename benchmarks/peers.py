"""Other libraries' liquid-liquid flashes, each given no guess and let look for as many liquids as it can."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import phasepy
import thermo
import yaeos
from phasepy.equilibrium import lle, lle_init

from models.arrays import Floats
from tests.oracles.convex_hull import RandomSystem

# From a feed to the liquids' amounts and compositions.
Flash: TypeAlias = Callable[[Floats], tuple[Any, Any]]

KELVIN = 300.0
ZEROS = np.zeros((3, 3))


def with_yaeos(system: RandomSystem) -> Flash:
    model = (
        yaeos.NRTL(system.tau, ZEROS, system.alpha)
        if system.kind == "nrtl"
        else yaeos.UNIQUAC(system.q, system.r, aij=np.log(system.tau))
    )
    return by_yaeos(model)


def by_yaeos(model: Any) -> Flash:
    def flash(feed: Floats) -> tuple[Any, Any]:
        found = model.flash_t(feed, KELVIN)
        return (
            ([1.0 - found["beta"], found["beta"]], [found["x"], found["y"]])
            if 0.0 < found["beta"] < 1.0
            else ([1.0], [feed])
        )

    return flash


def with_thermo(system: RandomSystem) -> Flash:
    state = {"T": KELVIN, "xs": [1 / 3] * 3}
    if system.kind == "nrtl":
        excess = thermo.NRTL(**state, tau_as=system.tau.tolist(), alpha_cs=system.alpha.tolist())
    else:
        excess = thermo.UNIQUAC(**state, rs=system.r.tolist(), qs=system.q.tolist(), tau_as=np.log(system.tau).tolist())
    return by_thermo(excess, 3)


def by_thermo(excess: Any, liquids: int) -> Flash:
    """It needs pure-component data, so three heavy liquids lend theirs. They cancel between liquids."""
    constants, correlations = thermo.ChemicalConstantsPackage.from_IDs(["decane", "undecane", "dodecane"])
    shared = {"HeatCapacityGases": correlations.HeatCapacityGases, "T": KELVIN, "P": 1e6, "zs": [1 / 3] * 3}
    liquid = thermo.GibbsExcessLiquid(
        VaporPressures=correlations.VaporPressures,
        VolumeLiquids=correlations.VolumeLiquids,
        GibbsExcessModel=excess,
        **shared,
    )
    flasher = thermo.FlashVLN(constants, correlations, liquids=[liquid] * liquids, gas=thermo.IdealGas(**shared))
    # It looks for a third liquid only if it counts three different models. Here all three liquids share one.
    flasher.unique_liquid_count = liquids

    def flash(feed: Floats) -> tuple[Any, Any]:
        found = flasher.flash(T=KELVIN, P=1e6, zs=feed.tolist())
        return found.betas, [phase.zs for phase in found.phases]

    return flash


def with_phasepy(system: RandomSystem) -> Flash:
    pure = {"Tc": 620.0, "Pc": 21.0, "Zc": 0.25, "Vc": 600.0, "w": 0.49, "Ant": [9.4, 3456.8, -78.7]}
    parts = [phasepy.component(name=str(k), ri=system.r[k], qi=system.q[k], **pure) for k in range(3)]
    mixture = phasepy.mixture(*parts[:2])
    mixture.add_component(parts[2])
    if system.kind == "nrtl":
        mixture.NRTL(system.alpha, system.tau * KELVIN)
    else:
        mixture.uniquac(-np.log(system.tau) * KELVIN)
    model = phasepy.virialgamma(mixture, virialmodel="ideal_gas", actmodel=system.kind)

    def flash(feed: Floats) -> tuple[Any, Any]:
        first, second, share = lle(*lle_init(feed, KELVIN, 10.0, model), feed, KELVIN, 10.0, model)
        return ([1.0 - share, share], [first, second]) if 0.0 < share < 1.0 else ([1.0], [feed])

    return flash


PEERS: dict[str, Callable[[RandomSystem], Flash]] = {
    "yaeos": with_yaeos,
    "thermo": with_thermo,
    "phasepy": with_phasepy,
}
