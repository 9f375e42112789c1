"""Build the mixtures of many positions at once."""

from contextlib import suppress

import numpy as np

from models.arrays import Floats, Integers
from models.lle.mixture import NRTL, Mixture, Mixtures, new_mixture, repeated, stacked
from models.lle.nrtl import set_nrtl
from service.errors import InvalidInput
from service.fitting.tie_lines.problem import TieLineProblem
from service.fitting.tie_lines.unknowns import pair_of
from service.lle.activity_models.base import ActivityModel
from service.lle.activity_models.pair_model import PairModel
from solvers.fitting.problem import to_values
from solvers.fitting.tie_lines.objectives import Builder


def builder_of(problem: TieLineProblem) -> Builder:
    return _PairBuilder(problem) if varies_only_pairs(problem) else lambda *asked: _one_by_one(problem, *asked)


def mixtures_of(problem: TieLineProblem, values: Floats, conditions: Integers | None = None) -> Mixtures:
    """One model, as a flash would build it, at each condition."""
    model = problem.unknowns.model_at(values)
    assert isinstance(model, ActivityModel)
    chosen = problem.surroundings if conditions is None else [problem.surroundings[k] for k in conditions]
    return stacked([model.build(at) for at in chosen])


def varies_only_pairs(problem: TieLineProblem) -> bool:
    return isinstance(problem.unknowns.given, PairModel) and all(map(pair_of, problem.unknowns.parameters))


def _one_by_one(problem: TieLineProblem, positions: Floats, conditions: Integers) -> Mixtures:
    mixtures = repeated(stacked([_ideal(len(problem.components))] * conditions.size), len(positions))
    for k, position in enumerate(positions):
        with suppress(InvalidInput):
            mixtures[k] = mixtures_of(problem, to_values(problem.unknowns.parameters, position), conditions)
    return mixtures


def _ideal(n: int) -> Mixture:
    """It stands in where the model is undefined. Nothing splits, so a search turns back."""
    mixture = new_mixture(NRTL, n)
    set_nrtl(mixture.nrtl, np.zeros((n, n)), np.zeros((n, n)))
    return mixture


class _PairBuilder:
    """Exponents and α are linear in the position, so one matrix product rewrites mixtures that are built once."""

    def __init__(self, problem: TieLineProblem) -> None:
        unknowns = problem.unknowns
        assert isinstance(unknowns.given, PairModel)
        self._model = unknowns.given
        count = len(unknowns.parameters)
        tables = [unknowns.table_at(position) for position in np.vstack([np.zeros(count), np.eye(count)])]
        temperatures = [at.temperature_k for at in problem.surroundings]
        values = np.array([[(table.exponents(t), table.alphas(t)) for t in temperatures] for table in tables])
        values = np.nan_to_num(values)
        self._offsets = values[0]
        self._slopes = values[1:] - values[0]
        self._blanks = mixtures_of(problem, middle_values(problem))
        self._kept: dict[bytes, Mixtures] = {}

    def __call__(self, positions: Floats, conditions: Integers) -> Mixtures:
        key = conditions.tobytes()
        count = len(positions)
        if len(self._kept.get(key, ())) < count:
            self._kept[key] = repeated(self._blanks[conditions], count)
        mixtures = self._kept[key][:count]
        offsets = self._offsets[conditions]
        changes = positions @ self._slopes[:, conditions].reshape(positions.shape[1], -1)
        values = offsets + changes.reshape(count, *offsets.shape)
        self._model.set_pairs(mixtures, values[:, :, 0], values[:, :, 1])
        return mixtures


def middle_values(problem: TieLineProblem) -> Floats:
    return np.array(
        [
            np.sqrt(each.lower * each.upper) if each.logarithmic else 0.5 * (each.lower + each.upper)
            for each in problem.unknowns.parameters
        ]
    )
