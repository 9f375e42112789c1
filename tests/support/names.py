"""Mixtures by structure, which need no catalog."""

from itertools import combinations

import numpy as np

from service.context import Context
from service.lle.system import SystemRequest
from service.settings import Settings

# The first three are water, ethanol and toluene.
SOLVENTS = ("O", "CCO", "Cc1ccccc1", "CC(C)=O", "CCCCCC", "CCOC(C)=O", "CO", "C1CCOC1", "C1CCCCC1", "CC#N", "ClC(Cl)Cl")
SOLVENTS += ("CCCCO",)


def by_structure(smiles):
    return [{"name": each, "smiles": each} for each in smiles]


def unifac_system(smiles, temperature_k=298.15, **model):
    request = SystemRequest(
        components=by_structure(smiles), model={"type": "unifac"} | model, temperature_k=temperature_k
    )
    return request.system(Context(Settings()))


def by_unifac(smiles, temperature_k=298.15, **model):
    return unifac_system(smiles, temperature_k, **model).mixture


def invented_calibration(n):
    rng = np.random.default_rng(n)
    pairs = [
        {"component_i": i, "component_j": j, "symmetric": rng.normal(), "asymmetric": rng.normal()}
        for i, j in combinations(SOLVENTS[:n], 2)
    ]
    return {"table_weights": {"lle": 1.4, "dortmund": -0.9, "lyngby": 0.5}, "pairs": pairs, "ternary": 0.7 * (n == 3)}
