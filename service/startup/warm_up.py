"""Compile or load every kernel before any request needs it."""

import gc
import logging
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import replace
from importlib.abc import MetaPathFinder
from pathlib import Path
from typing import Any, Self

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

log = logging.getLogger("winsor")


def warm_up() -> None:
    """On a cold cache the liquid-liquid solver compiles in a second process, beside the rest."""
    helper = None
    if not any(cache_folder("lle").rglob("*.nbi")):
        log.info("compiling kernels; this takes about half a minute, once")
        helper = _compile_elsewhere("lle")
    _warm_flashes()
    _warm_derivatives()
    if helper:
        helper.wait()
    _warm_lle()
    _warm_arrow()
    with suppress(OSError):
        for mark in _marks_of_a_full_cache():
            mark.touch()


class Kernels:
    """A server's kernels. On a cold cache it makes only those of a microemulsion flash before it serves.

    The rest are made while it is entered, in other processes, since compiling holds Python's global lock.
    """

    def __init__(self, are_all_needed: bool) -> None:
        self._helpers: list[subprocess.Popen[bytes]] = []
        self._has_loaded = are_all_needed or all(mark.exists() for mark in _marks_of_a_full_cache())
        self._is_stopping = False
        if self._has_loaded:
            warm_up()
        else:
            log.info("compiling kernels, once; liquid-liquid routes, batches and fits wait about half a minute")
            _warm_flashes()

    def are_loaded(self) -> bool:
        return self._has_loaded

    def __enter__(self) -> Self:
        if not self._has_loaded:
            self._helpers = list(map(_compile_elsewhere, _LATER))
            threading.Thread(target=self._load_the_rest, name="kernels", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_stopping = True
        for helper in self._helpers:
            helper.kill()

    def _load_the_rest(self) -> None:
        for helper in self._helpers:
            helper.wait()
        try:
            if not self._is_stopping:
                warm_up()
                gc.freeze()
                log.info("all kernels are loaded")
        finally:
            self._has_loaded = True


def _marks_of_a_full_cache() -> list[Path]:
    return [cache_folder(subject) / "full" for subject in ("lle", "microemulsion")]


def _compile_elsewhere(part: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen([*python_command("service.startup.warm_up"), part], env=child_environment())


class _WithoutPandas(MetaPathFinder):
    def find_spec(self, name: str, *_: object, **__: object) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name=name)


def _warm_arrow() -> None:
    """pyarrow tries once to import pandas, in each direction. That is slow, and only a look-up by name needs it."""
    finder = _WithoutPandas()
    sys.meta_path.insert(0, finder)
    try:
        pa.array(np.ones(1)).to_numpy()
    finally:
        sys.meta_path.remove(finder)


def _warm_flashes() -> None:
    for system, cells in _microemulsions():
        type_iii_range(flash(system, cells))
        _warm_properties(system, cells)
    _warm_exchange(np.ones(1))


def _warm_derivatives() -> None:
    for system, cells in _microemulsions():
        # A step in temperature makes K^O complex too, which is another kernel.
        for by in (Input("oil"), Input("temperature_c")):
            _warm_properties(system, step_cells(system, cells, by))
    _warm_exchange(np.ones(1, complex))


def _warm_properties(system: System, cells: Cells) -> None:
    found = flash(system, cells)
    found.compositions()
    found.tensions(found.ratios())


def _warm_exchange(water: Any) -> None:
    solve_exchange(water, 1.0, 0.1, 0.1, 0.1, ExchangeConstants(1.0, 1.0))


def _microemulsions() -> list[tuple[System, Cells]]:
    """Between them, they use every kernel."""
    one = np.ones(1)
    chemical = Chemical("any", 1.0, 1.0, 400.0, 50.0)
    recipe = Recipe((chemical,), (chemical,), 0.5)
    lobe = LobeShape(1.0, 1.0)
    hld = Hld.predicted(HldCoefficients(one, 0.0 * one, {}), GRAMS_PER_100ML, one, one)
    nac = HldNac(hld, Nac(20.0, 0.5), characteristic_length=200.0)
    system = System(recipe, FixedCoefficients(np.ones((1, 1)), one), nac, Tension(HUH, 50.0))
    system = replace(system, conditions=Conditions(25.0), oil_coefficients=(OilCoefficient(1.0, 25.0, 1.0),))
    cells = Cells(*recipe.own_volumes, one)
    variants = (
        system,
        replace(system, partitioning=Prouvost(one, one, one, one), model=replace(nac, lobes=Lobes(lobe, lobe))),
        replace(system, partitioning=AllAtInterface(), model=Hand(0.8, 1.0, 1.2, (0.1, 0.1, 0.1))),
    )
    return [(variant, cells) for variant in variants]


def _warm_lle() -> None:
    mixture = new_mixture(NRTL, 2)
    feed = np.array([0.5, 0.5])
    set_nrtl(mixture.nrtl, np.zeros((2, 2)), np.zeros((2, 2)))
    lle.flash(mixture, feed[None])
    lle.activity(mixture, feed)
    measured.warm_up(mixture, feed)


_LATER = {"lle": _warm_lle, "derivatives": _warm_derivatives}

if __name__ == "__main__":
    _LATER[sys.argv[-1]]()
