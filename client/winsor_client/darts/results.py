"""A finished flood as totals, as a few lines of text, and as a table."""

import csv
import math
import sys
from pathlib import Path

from winsor_client.client import Json
from winsor_client.darts.flood import History
from winsor_client.levels import warning_lines


def summarise(history: History, seconds: float, recipe_seconds: float) -> Json:
    """Winsor's time includes the look-up of the recipe, beside the batches."""
    chemistry = history.flood.chemistry
    return {
        "recovery": history.recovery[-1],
        "time_steps": len(history.pore_volumes) - 1,
        "cut_time_steps": history.cut_steps,
        "newton_iterations": history.newton_iterations,
        "imbalances": history.imbalances,
        "remaining_pore_volumes": {name: history.remaining[name] for name in chemistry.carried},
        "seconds": seconds,
        "winsor": {
            "batches": chemistry.calls,
            "cells": chemistry.cells_sent,
            "seconds": chemistry.seconds + recipe_seconds,
        },
        "request": chemistry.request,
        "warnings": chemistry.warnings,
    }


def print_summary(summary: Json) -> None:
    for line in warning_lines(summary["warnings"]):
        print(line, file=sys.stderr)
    winsor, seconds = summary["winsor"], summary["seconds"]
    print(f"Oil recovered: {summary['recovery']:.1%}")
    print(
        "Time steps: {time_steps}, and {cut_time_steps} cut. Newton iterations: {newton_iterations}".format(**summary)
    )
    print("Imbalances:", ", ".join(f"{name} {abs(share):.0e}" for name, share in summary["imbalances"].items()))
    print(
        f"Winsor: {winsor['cells']:,} cells in {winsor['batches']} batches, "
        f"{winsor['seconds']:.2f} of {seconds:.1f} s ({winsor['seconds'] / seconds:.1%})"
    )


def write_curves(history: History, path: Path, salinity_unit: str) -> None:
    columns = {"pore_volumes": history.pore_volumes[1:], "recovery": history.recovery[1:]}
    for name, values in history.effluent.items():
        columns[f"effluent_salinity_{salinity_unit}" if name == "salinity" else f"effluent_{name}"] = values
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(columns.keys())
        for row in zip(*(values.tolist() for values in columns.values()), strict=True):
            writer.writerow("" if math.isnan(value) else value for value in row)
