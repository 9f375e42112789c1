"""`winsor-flood core` and `winsor-flood pattern`: a surfactant flood on open-DARTS, with Winsor's phase behaviour."""

import argparse
import json
import os
import sys
import time
from dataclasses import replace
from pathlib import Path

from winsor_client.client import Json, Winsor
from winsor_client.darts.cases import at_constant_salinity, core_flood, pattern_flood, synthetic_rock
from winsor_client.darts.model import simulate
from winsor_client.darts.plots import plot_flood
from winsor_client.darts.recipe import recipe_of
from winsor_client.darts.results import print_summary, summarise, write_curves
from winsor_client.errors import WinsorError

CASES = {"core": core_flood, "pattern": pattern_flood}
MOST_CELLS = {"core": 5000, "pattern": 200}
DEFAULT_FORMULATION = "Mu 2017 formulation 1"
RETENTION_MG_PER_G = 0.1
BAR_WIDTH = 30


def main() -> None:
    arguments = _parse()
    try:
        with Winsor(arguments.url, os.environ.get("WINSOR_API_KEY")) as winsor:
            _run(winsor, arguments)
    except (WinsorError, ValueError, OSError) as error:
        sys.exit(f"winsor-flood: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser("winsor-flood", description="Flood a synthetic sandstone with a formulation.")
    add = parser.add_argument
    add("case", choices=CASES, help="a core in one dimension, or a heterogeneous quarter five-spot in two")
    add("--url", default=os.environ.get("WINSOR_URL", "http://localhost:8000"), help="a key goes in WINSOR_API_KEY")
    add("--formulation", help=f"a saved one's name or id (default: {DEFAULT_FORMULATION})")
    add("--settings", type=Path, help="a JSON file of batch fields, such as `flow`, that change the synthetic rock's")
    add("--cells", type=int, help="along the core (default: 60), or along a side of the pattern (30)")
    add("--slug", type=float, help="in pore volumes (default: 0.3); 0 is a waterflood")
    add("--pore-volumes", type=float, help="slug and drive together (default: 2 for the core, 1.5 for the pattern)")
    add("--salinity", type=float, help="hold every brine at this, in the formulation's unit (default: a gradient)")
    add("--retention", type=float, help=f"mg of surfactant that a gram of rock keeps (default: {RETENTION_MG_PER_G})")
    add("--initial-oil", type=float, help="a saturation (default: the waterflood's residual)")
    add("--time-step", type=float, help="the longest, in pore volumes (default: 0.2 or 0.15, over --cells)")
    add("--out", type=Path, default=Path(), help="the folder for CASE.png, CASE.csv and CASE.json")
    arguments = parser.parse_args()
    if arguments.cells is not None and not 2 <= arguments.cells <= MOST_CELLS[arguments.case]:
        parser.error(f"--cells must be from 2 to {MOST_CELLS[arguments.case]}")
    return arguments


def _run(winsor: Winsor, arguments: argparse.Namespace) -> None:
    changes = _read_settings(arguments.settings)
    choice = {name: changes.pop(name) for name in ("formulation", "formulation_id") if name in changes}
    if choice and arguments.formulation:
        raise ValueError("Choose the formulation with --formulation or in --settings, not both.")
    choice = choice or {"formulation_id": arguments.formulation or DEFAULT_FORMULATION}
    started = time.perf_counter()
    recipe = recipe_of(winsor, **choice)
    recipe_seconds = time.perf_counter() - started
    rock = synthetic_rock(_retention(arguments.retention, changes.get("adsorption", {})))
    if recipe.has_viscosity:
        del rock["viscosity"]
    settings = _merged(rock, changes)
    sizes = {
        name: value for name in ("cells", "slug", "pore_volumes") if (value := getattr(arguments, name)) is not None
    }
    flood = CASES[arguments.case](winsor, recipe, settings, **sizes)
    if arguments.salinity is not None:
        flood = at_constant_salinity(flood, arguments.salinity)
    if arguments.initial_oil is not None:
        flood = replace(flood, initial=replace(flood.initial, oil=arguments.initial_oil))
    if arguments.time_step is not None:
        flood = replace(flood, longest_step_pore_volumes=arguments.time_step)
    arguments.out.mkdir(parents=True, exist_ok=True)

    history = simulate(flood, _ProgressBar(flood.pore_volumes))
    stem = arguments.out / arguments.case
    summary = summarise(history, time.perf_counter() - started, recipe_seconds)
    name = recipe.choice.get("formulation_id", "A formulation")
    plot_flood(history, stem.with_suffix(".png"), f"{name} in a synthetic {arguments.case}", recipe.salinity_unit)
    write_curves(history, stem.with_suffix(".csv"), recipe.salinity_unit)
    stem.with_suffix(".json").write_text(json.dumps(summary, indent=2) + "\n", encoding="utf-8")
    print_summary(summary)
    print(f"Wrote {stem}.png, .csv and .json")


def _retention(given: float | None, adsorption: object) -> float | None:
    """None where the settings have no adsorption, or state it by Langmuir's slopes."""
    if isinstance(adsorption, dict) and not adsorption.keys() & {"initial_slope", "salinity_slope_ml_per_meq"}:
        return RETENTION_MG_PER_G if given is None else given
    if given is not None:
        raise ValueError("Set the adsorption with --retention or in --settings, not both.")
    return None


def _read_settings(path: Path | None) -> Json:
    try:
        settings = {} if path is None else json.loads(path.read_bytes())
    except ValueError as error:
        raise ValueError(f"{path} is not JSON: {error}") from None
    if not isinstance(settings, dict):
        raise ValueError(f"{path} must hold a JSON object.")
    return settings


def _merged(base: Json, changes: Json) -> Json:
    """An object changes only the fields that it names."""
    return base | {
        name: _merged(base[name], value) if isinstance(value, dict) and isinstance(base.get(name), dict) else value
        for name, value in changes.items()
    }


class _ProgressBar:
    """One line that is redrawn on a terminal, and a line for each tenth elsewhere."""

    def __init__(self, pore_volumes: float) -> None:
        self._total = pore_volumes
        self._shown = 0
        self._redraws = sys.stderr.isatty()

    def __call__(self, pore_volumes: float, recovery: float) -> None:
        done = pore_volumes / self._total + 1e-9
        if (mark := int(done * (200 if self._redraws else 10))) > self._shown:
            self._shown = mark
            bar = "#" * int(done * BAR_WIDTH)
            line = f"[{bar:<{BAR_WIDTH}}] {pore_volumes:5.2f} pore volumes, {recovery:6.1%} of the oil recovered"
            print(line, end="\r" if self._redraws and done < 1.0 else "\n", file=sys.stderr, flush=True)


if __name__ == "__main__":
    main()
