"""UNIFAC by thermo's own class, and as the textbook's sum over subgroups. Neither shares an equation with Winsor."""

from copy import copy
from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy
from thermo import unifac

from service.lle.lookup.groups import TABLES, group_counts
from service.lle.lookup.molecules import from_smiles

# thermo's numbers for the forms of the equations.
VERSIONS = {"lle": 0, "original": 0, "original_2": 0, "dortmund": 1, "dortmund_2": 1, "nist": 1, "lyngby": 4}


def thermo_model(smiles, table, temperature_k):
    family = TABLES[table].subgroups
    subgroups = dict(getattr(unifac, family))
    if table == "lle":
        subgroups[30] = copy(subgroups[30])
        subgroups[30].R = 0.9183
    # thermo's Lyngby table gives chloroform's group an energy with itself, where the model has zero.
    rows = getattr(unifac, TABLES[table].interactions)
    interactions = {m: {k: energy for k, energy in row.items() if k != m} for m, row in rows.items()}
    return unifac.UNIFAC.from_subgroups(
        T=temperature_k,
        xs=[1 / len(smiles)] * len(smiles),
        chemgroups=[dict(group_counts(from_smiles(each), family)) for each in smiles],
        subgroups=subgroups,
        interaction_data=interactions,
        version=VERSIONS[table],
    )


@dataclass
class UnifacSystem:
    """The mean of thermo's models, for the convex hull."""

    models: list

    def energy(self, x):
        """Gibbs energy of mixing over RT, for rows of mole fractions."""
        excess = np.mean([_ln_gammas(model, x) for model in self.models], axis=0)
        return (xlogy(x, x) + x * excess).sum(axis=-1)


def _ln_gammas(model, x):
    r, q, counts, areas, psi = map(np.array, (model.rs, model.qs, model.vs, model.Qs, model.psis()))

    def of_groups(fractions):
        theta = (fractions @ counts.T) * areas / (fractions @ q)[..., None]
        sums = theta @ psi
        return areas * (1 - np.log(sums) - (theta / sums) @ psi.T)

    powers = r ** {0: 1, 1: 3 / 4, 4: 2 / 3}[model.version]
    v, rho = powers / (x @ powers)[..., None], r / q * (x @ q / (x @ r))[..., None]
    shape = 0 if model.version == 4 else 5 * q * (1 - rho + np.log(rho))
    return 1 - v + np.log(v) - shape + of_groups(x) @ counts - (of_groups(np.eye(len(r))) * counts.T).sum(axis=1)
