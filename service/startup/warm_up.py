"""Compile or load every kernel before the first request."""

import logging
import subprocess
import sys
from dataclasses import replace
from importlib.abc import MetaPathFinder

import numpy as np
import pyarrow as pa

from models.brine.exchange import ExchangeConstants
from models.brine.salinity import GRAMS_PER_100ML
from models.compiled import cache_folder
from models.lle.mixture import NRTL, new_mixture
from models.lle.nrtl import set_nrtl
from models.microemulsion.hand import Hand
from models.microemulsion.hld import Hld, HldCoefficients
from models.microemulsion.nac import Nac
from models.microemulsion.partitioning import AllAtInterface, FixedCoefficients, OilCoefficient, Prouvost
from models.microemulsion.recipe import Chemical, Recipe
from models.microemulsion.state import Conditions
from models.microemulsion.tension import HUH, Tension
from service.processes import child_environment, python_command
from solvers.brine.exchange import solve_exchange
from solvers.lle import flash as lle
from solvers.lle import measured
from solvers.microemulsion.derivatives import Input, step_cells
from solvers.microemulsion.flash import flash
from solvers.microemulsion.kernels.khorsandi_johns import Lobes, LobeShape
from solvers.microemulsion.system import Cells, HldNac, System
from solvers.microemulsion.window import type_iii_range


def warm_up() -> None:
    """On a cold cache the liquid-liquid solver compiles in a second process, beside the rest."""
    helper = None
    if not any(cache_folder("lle").rglob("*.nbi")):
        logging.getLogger("winsor").info("compiling kernels; this takes about half a minute, once")
        helper = subprocess.Popen(python_command("service.startup.warm_up"), env=child_environment())
    _warm_microemulsion()
    if helper:
        helper.wait()
    _warm_lle()
    _warm_arrow()


class _WithoutPandas(MetaPathFinder):
    def find_spec(self, name: str, *_: object, **__: object) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name=name)


def _warm_arrow() -> None:
    """pyarrow imports pandas at its first array, if it can. That is slow, and only a look-up by name needs it."""
    sys.meta_path.insert(0, finder := _WithoutPandas())
    try:
        pa.array(np.ones(1))
    finally:
        sys.meta_path.remove(finder)


def _warm_microemulsion() -> None:
    one, chemical = np.ones(1), Chemical("any", 1.0, 1.0, 400.0, 50.0)
    recipe, lobe = Recipe((chemical,), (chemical,), 0.5), LobeShape(1.0, 1.0)
    hld = Hld.predicted(HldCoefficients(one, 0.0 * one, {}), GRAMS_PER_100ML, one, one)
    nac = HldNac(hld, Nac(20.0, 0.5), characteristic_length=200.0)
    system = System(recipe, FixedCoefficients(np.ones((1, 1)), one), nac, Tension(HUH, 50.0))
    system = replace(system, conditions=Conditions(25.0), oil_coefficients=(OilCoefficient(1.0, 25.0, 1.0),))
    cells = Cells(*recipe.own_volumes, one)
    for variant in (
        system,
        replace(system, partitioning=Prouvost(one, one, one, one), model=replace(nac, lobes=Lobes(lobe, lobe))),
        replace(system, partitioning=AllAtInterface(), model=Hand(0.8, 1.0, 1.2, (0.1, 0.1, 0.1))),
    ):
        type_iii_range(flash(variant, cells))
        # A step in temperature makes K^O complex too, which is another kernel.
        for kind in (cells, *(step_cells(variant, cells, by) for by in (Input("oil"), Input("temperature_c")))):
            found = flash(variant, kind)
            found.compositions()
            found.tensions(found.ratios())
    for water in (one, one.astype(complex)):
        solve_exchange(water, 1.0, 0.1, 0.1, 0.1, ExchangeConstants(1.0, 1.0))


def _warm_lle() -> None:
    mixture, feed = new_mixture(NRTL, 2), np.array([0.5, 0.5])
    set_nrtl(mixture.nrtl, np.zeros((2, 2)), np.zeros((2, 2)))
    lle.flash(mixture, feed[None])
    lle.activity(mixture, feed)
    measured.warm_up(mixture, feed)


if __name__ == "__main__":
    _warm_lle()
