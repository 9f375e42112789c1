"""Synthetic campaigns that share no equation with Winsor, and whether a slug truly works in them.

The optimum bends, the tubes have other shapes, the gas mixes by another rule, and the tension has another law.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from service.planning.prediction import PredictionRequest, predict
from service.planning.schemas import SlugRequest
from service.planning.slugs import design_slugs
from tests.support.campaign_trials import fitted
from tests.support.other_shapes import SHAPES
from tests.support.synthetic_campaigns import UNKNOWN

# The sulfonate's share by mass, the alcohol's dose, the temperature and the EACN.
MIDDLES, HALF_RANGES = np.array([0.4, 2.0, 55.0, 10.0]), np.array([0.25, 1.5, 30.0, 2.0])
TOTAL_WT_PCT, SCATTER, BATCHES = 2.0, 0.03, 200

# What each adds to a logarithm whose straight part is z · slopes. The four of `a` are unit normals.
SURFACES = {
    "Bows": lambda z, slopes, a: 0.06 * a @ np.cos(np.pi / 2 * z),
    "Interactions": lambda z, slopes, a: 0.07 * a @ (z[[1, 0, 0, 2]] * z[[3, 2, 1, 3]]),
    "Levelling off": lambda z, slopes, a: slopes @ (np.tanh(1.3 * z + 0.6 * a) - z),
    "Kinks": lambda z, slopes, a: 0.07 * a @ np.abs(z - 0.3 * a[::-1]),
    "Sums, not products": lambda z, slopes, a: np.log(max(1 + slopes @ z, 0.3)) - slopes @ z,
}
# Each gives the scans' scaled states.
DESIGNS = {
    "two levels": lambda rng: [(*z, np.prod(z)) for z in product((-1, 1), repeat=3)],
    "one at a time": lambda rng: [np.zeros(4), *np.eye(4), *-np.eye(4)],
    "three levels": lambda rng: np.column_stack([rng.permutation(np.resize([-1, 0, 1], 14)) for _ in range(4)]),
}


class Chemistry:
    def __init__(self, surface, rng):
        self._surface, self._curves = SURFACES[surface], SHAPES[rng.choice(list(SHAPES))]
        self._slopes = np.array([[0.25, 0.08, 0.12, 0.22], [-0.15, -0.15, -0.08, -0.1]]) * rng.uniform(0.5, 1.5, (2, 4))
        self._sizes, self._steepness = rng.normal(size=(2, 4)), rng.uniform(3.5, 6)
        self._tension_at_10, self._power = 0.003 * np.exp(0.4 * rng.normal()), rng.uniform(1.7, 2.3)
        self._gas_power = rng.uniform(0.85, 1.4)

    def optimum(self, state):
        z = (np.asarray(state) - MIDDLES) / HALF_RANGES
        logarithms = [each @ z + self._surface(z, each, a) for each, a in zip(self._slopes, self._sizes, strict=True)]
        return np.array([41000, 12]) * np.exp(logarithms)

    def with_gas(self, eacn, gas_oil_ratio):
        """From half the shift that mixing by mole gives, to a third more."""
        return eacn - (eacn - 1) * (gas_oil_ratio / (gas_oil_ratio + 93.5)) ** self._gas_power

    def ratios(self, salinity, optimum, ratio):
        relative = salinity / optimum
        curves = self._curves(self._steepness * (relative - 1), self._steepness * np.log(relative))
        return np.maximum(ratio * np.array(curves), 0.5)

    def scan(self, state, rng):
        optimum, ratio = self.optimum(state) * np.exp(SCATTER * rng.normal(size=2))
        salinities = np.round(optimum * np.exp(0.05 * rng.normal()) * np.linspace(0.7, 1.4, 10), -2)
        ratios = self.ratios(salinities * np.exp(0.01 * rng.normal(size=10)), optimum, ratio)
        tubes = []
        for salinity, oil, water in zip(salinities, *ratios * (1 + 0.04 * rng.normal(size=(2, 10))), strict=True):
            distance = np.log(salinity / optimum)
            read = {"oil_ratio": oil} if distance < 0.15 else {}
            tubes.append({"salinity": salinity} | read | ({"water_ratio": water} if distance > -0.15 else {}))
        return described(state) | {"observations": tubes}

    def share_that_works(self, doses, request, rng):
        """Of batches of a slug, which differ as repeated scans do."""
        share = doses["sulfonate"] / (doses["sulfate"] + doses["sulfonate"])
        eacn = self.with_gas(request.oil.eacn, request.oil.gas_oil_ratio_sm3_per_sm3 or 0)
        offsets, least = np.exp(SCATTER * rng.normal(size=(2, BATCHES))), np.inf
        for salinity, temperature in product(request.salinity_range, request.temperature_range_c):
            optima = self.optimum([share, doses["alcohol"], temperature, eacn])[:, None] * offsets
            least = np.minimum(least, self.ratios(salinity, *optima).min(axis=0))
        return np.mean(self._tension_at_10 * (10 / least) ** self._power <= request.target_ift_mn_per_m)

    def reservoir(self, rng):
        """Some recipe is at its optimum there. Half the oils are live."""
        share, alcohol, temperature, eacn = MIDDLES + HALF_RANGES * rng.uniform(-0.9, 0.9, 4)
        gas = rng.choice([0, rng.uniform(15, 45)])
        salinity = self.optimum([share, alcohol, temperature, self.with_gas(eacn, gas)])[0]
        return SlugRequest(
            oil={"eacn": eacn, "density_g_per_ml": 0.87, "molar_mass_g_per_mol": 220, "gas_oil_ratio_sm3_per_sm3": gas},
            salinity_range=[0.97 * salinity, 1.03 * salinity],
            temperature_range_c=[temperature - 2, temperature + 2],
            target_ift_mn_per_m=np.exp(rng.uniform(np.log(0.003), np.log(0.02))),
        )


class Tried(NamedTuple):
    """`slugs` has rows of the claimed chance and the share that works. The last is the one that is recommended."""

    design: str
    slugs: np.ndarray
    holds_the_optimum: np.ndarray


def tried(context, seed):
    rng = np.random.default_rng(seed)
    chemistry, design = Chemistry(list(SURFACES)[seed % len(SURFACES)], rng), list(DESIGNS)[seed % len(DESIGNS)]
    scans = [chemistry.scan(MIDDLES + HALF_RANGES * np.array(z), rng) for z in DESIGNS[design](rng)]
    campaign, _ = fitted(context, {"type": "campaign", "formulation": UNKNOWN, "scans": scans})
    request = chemistry.reservoir(rng)
    slugs = design_slugs(campaign, request, context.catalog()).slugs
    rows = [(each.probability, chemistry.share_that_works(each.wt_pct, request, rng)) for each in slugs]
    return Tried(design, np.array(rows), _holds_the_optimum(context, campaign, chemistry, rng))


def _holds_the_optimum(context, campaign, chemistry, rng):
    """Whether `model_interval` holds S* and σ*, in a state that was not scanned."""
    state = MIDDLES + HALF_RANGES * rng.uniform(-1, 1, 4)
    found = predict(campaign, PredictionRequest(**described(state)), context.catalog())
    intervals = (found.optimum_salinity.model_interval, found.optimum_solubilization_ratio.model_interval)
    return np.array([low < true < high for (low, high), true in zip(intervals, chemistry.optimum(state), strict=True)])


def described(state):
    share, alcohol, temperature, eacn = state
    doses = {"sulfate": TOTAL_WT_PCT * (1 - share), "sulfonate": TOTAL_WT_PCT * share, "alcohol": alcohol}
    return {"wt_pct": doses, "temperature_c": temperature, "eacn": eacn}
