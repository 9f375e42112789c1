"""Winsor's values for the papers' tables. docs/validation/ lists them, and the tests hold them to tolerances."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from models.arrays import Floats
from service.context import Context
from service.data import read_table
from service.formulations.saved import FORMULATIONS
from service.ift.co2 import Co2Request, co2_tension
from service.lle.system import SystemRequest
from service.microemulsion.partition import PartitionRequest, partition
from service.settings import Settings
from solvers.lle.flash import Search, flash

TERNARY = ("oil", "water", "surfactant")
# Of oil, water and surfactant: mL/mol, and the g/mol that Riazi and Moshfeghian's Table 4 needs.
MOLAR_VOLUMES, MOLAR_MASSES = np.array([171.8, 18.015, 662.0]), np.array([134.0, 18.015, 662.0])


def table(name: str) -> dict[str, Floats]:
    rows = read_table(f"{name}.csv")
    return {column: np.array([row[column] for row in rows]) for column in rows[0]}


MEASURED, COSURFACTANT = table("riazi2009_feeds_and_microemulsion"), table("riazi2009_cosurfactant")
RIAZI, HOSSEINI = table("riazi2009_published_predictions"), table("hosseini2020_published_predictions")
TENSIONS, DECREASES = table("shang2017_ift"), table("shang2017_aadr")


class Splits(NamedTuple):
    """Mole fractions; `share` is the oil phase's."""

    aqueous: Floats
    oil_phase: Floats
    share: Floats
    distance: Floats

    @property
    def mol_pct(self) -> Floats:
        """Oil, water and surfactant in the microemulsion, then the oil phase's share."""
        return 100.0 * np.column_stack([self.aqueous, self.share])


def columns(source: dict[str, Floats], pattern: str, names: Sequence[str] = TERNARY) -> Floats:
    return np.column_stack([source[pattern.format(name)] for name in names])


def mol_pct(source: dict[str, Floats], prefix: str = "") -> Floats:
    return np.column_stack([columns(source, prefix + "microemulsion_{}_mol_pct"), source[f"{prefix}oil_phase_mol_pct"]])


def feeds(rebuilt: bool) -> Floats:
    printed = columns(MEASURED, ("rebuilt_" if rebuilt else "") + "feed_{}_mole_fraction")
    return printed / printed.sum(axis=1, keepdims=True)


def local_splits(preset: str, z: Floats, salt_wt_pct: float | None = None, **model_changes: Any) -> Splits:
    request = SystemRequest.model_validate({"preset": preset, "salt_wt_pct": salt_wt_pct})
    request.model = request.part("model").model_copy(update=model_changes)
    found = flash(request.system(Context(Settings())).mixture, z, Search.LOCAL)
    assert found.liquids.all()
    aqueous = found.compositions[np.arange(len(z)), found.liquids - 1]
    return Splits(
        aqueous, found.compositions[:, 0], np.where(found.liquids == 2, found.amounts[:, 0], 0.0), found.distance
    )


def aad(calculated: Floats, measured: Floats) -> Floats:
    return 100.0 * np.nanmean(np.abs(calculated / np.where(measured == 0.0, np.nan, measured) - 1.0), axis=0)


def surfactant_wt_pct(dissociation: float) -> Floats:
    """Riazi and Moshfeghian's Table 4."""
    mass = local_splits("riazi2009_nrtl_debye_huckel", feeds(True), dissociation=dissociation).aqueous * MOLAR_MASSES
    return 100.0 * mass[:, 2] / mass.sum(axis=1)


def peng_robinson_vol_pct() -> Floats:
    """Their Table 7: the oil phase's oil, water and surfactant, then its share of the volume."""
    splits = local_splits("riazi2009_peng_robinson", z := feeds(True))
    volumes = splits.oil_phase * MOLAR_VOLUMES
    total = volumes.sum(axis=1)
    return 100.0 * np.column_stack([volumes / total[:, None], splits.share * total / (z @ MOLAR_VOLUMES)])


def cosurfactant_splits() -> Splits:
    """Their Table 12."""
    z = columns(COSURFACTANT, "rebuilt_feed_{}_mole_fraction", (*TERNARY, "alcohol"))[:1]
    each = [
        local_splits("riazi2009_peng_robinson_cosurfactant", z / z.sum(), salt)
        for salt in COSURFACTANT["salt_wt_pct"].tolist()
    ]
    return Splits(*map(np.concatenate, zip(*each, strict=True)))


def co2_tensions() -> tuple[Floats, Floats]:
    """At Shang's 150 points; and the mean decrease ratio for each cell of their Table 6."""
    given = {name: column.tolist() for name, column in TENSIONS.items() if name != "ift_mn_per_m"}
    result = co2_tension(Co2Request.model_validate(given), Settings())
    states = np.column_stack(
        [TENSIONS["carbon_number"], TENSIONS["temperature_c"], np.round(TENSIONS["ethanol_mole_fraction"] / 0.02)]
    )
    cells = np.column_stack(
        [DECREASES["carbon_number"], DECREASES["temperature_c"], np.round(DECREASES["ethanol_mole_fraction"] / 0.02)]
    )
    decrease = np.abs(np.array(result.decrease_ratio_pct))
    return np.array(result.ift_mn_per_m), np.array([decrease[(states == cell).all(axis=1)].mean() for cell in cells])


def thesis_table_3(number: int, context: Context) -> tuple[float, float, float]:
    """Interfacial alcohol in wt%, and ξ* with partitioning and without, with no surfactant volume in a droplet."""
    saved = FORMULATIONS.read(context.database, f"Mu 2017 formulation {number}").formulation
    model = saved.model.model_copy(update={"surfactant_volume_correction": False})
    own, at_interface = (
        partition(
            PartitionRequest(formulation=saved.model_copy(update={"model": model, "partitioning": choice})), context
        )
        for choice in ("fixed", "all_at_interface")
    )
    assert own.characteristic_length_angstrom and at_interface.characteristic_length_angstrom
    return (
        100.0 * own.cosolvents[0].at_interface,
        own.characteristic_length_angstrom,
        at_interface.characteristic_length_angstrom,
    )
