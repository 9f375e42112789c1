"""Parameters for Aspen Plus and DECHEMA from any model that can give them. UNIFAC is first converted to NRTL."""

from itertools import combinations

import numpy as np
from scipy.stats import qmc

from models.arrays import Floats
from models.lle.mixture import Mixture
from service.context import Context
from service.datasets.schemas import MeasuredTieLine
from service.errors import InvalidInput
from service.fitting.tie_lines import both_liquids
from service.fitting.tie_lines.complete import USUAL_ALPHA, complete_tie_lines
from service.fitting.tie_lines.problem import problem_of
from service.fitting.tie_lines.schema import TieLineFit
from service.fitting.tie_lines.warnings import diagram_check
from service.lle.activity_models.nrtl import NrtlModel
from service.lle.activity_models.unifac import UnifacModel
from service.lle.components import Component
from service.lle.parameters import LleParametersRequest, LleParametersResult, pair_parameters, parameters
from service.lle.system import System
from service.wording.notices import Notice
from solvers.deadline import check_deadline
from solvers.fitting.tie_lines.lines import evenly_chosen, rmsd
from solvers.lle.binary import gaps_on_edge
from solvers.lle.flash import flash
from solvers.lle.ternary import spread_tie_lines, trace_ternary

MOST_COMPONENTS, STARTS = 4, 50
LINES_IN_A_REGION, SAMPLED_LINES, SAMPLE_POWER = 12, 30, 8
# Near a plait point, a line that is shorter than this would outweigh the rest.
SHORTEST_LINE = 0.1
CLOSE_RMSD = 0.005


def export_parameters(request: LleParametersRequest, context: Context) -> LleParametersResult:
    system = request.system(context)
    return _converted(system, context) if isinstance(system.model, UnifacModel) else parameters(system)


def _converted(system: System, context: Context) -> LleParametersResult:
    """NRTL is fitted to the model's own tie lines, and must split the same pairs."""
    names, temperature_k = system.components.names, system.at.temperature_k
    if len(names) > MOST_COMPONENTS:
        raise InvalidInput(f"UNIFAC is converted to NRTL for up to {MOST_COMPONENTS} components.", "components")
    gaps = {pair: gaps_on_edge(system.mixture, pair) for pair in combinations(range(len(names)), 2)}
    if not (splits := _own_splits(system.mixture, [line for lines in gaps.values() for line in lines])):
        message = f"The model has one liquid throughout at {temperature_k:g} K, so it has no tie lines to fit NRTL to."
        raise InvalidInput(message, "components")
    request = TieLineFit(
        type="tie_lines",
        components=[Component(name=name) for name in names],
        model=NrtlModel(type="nrtl", alpha=USUAL_ALPHA),
        parameters=["tau", "alpha"] if len(names) == 3 else ["tau"],
        starts=STARTS,
        temperature_k=temperature_k,
        observations=[MeasuredTieLine(liquids=liquids.clip(0.0, 1.0).tolist()) for liquids in splits],
        miscible_pairs=[[names[i], names[j]] for (i, j), lines in gaps.items() if not len(lines)],
        immiscible_pairs=[[names[i], names[j]] for (i, j), lines in gaps.items() if len(lines)],
    )
    problem = problem_of(complete_tie_lines(request, context, []))
    found = both_liquids.find(problem, lambda _: check_deadline())
    nrtl = problem.fitted_model(found.fit_problem.regression.to_values(found.optimum.position))
    assert isinstance(nrtl, NrtlModel) and found.verdict
    miss = rmsd(problem.measured.printed, found.fitted)
    faults = diagram_check(problem, found.verdict).faults
    message = f"This NRTL follows UNIFAC's tie lines at {temperature_k:g} K only, and is no more accurate than those."
    notices = [*system.notices, Notice(code="holds_at_one_temperature", message=message)]
    if faults or miss > CLOSE_RMSD:
        opening = f"NRTL cannot follow this model closely: its RMSD from the model's tie lines is {miss:.2g}."
        notices.append(Notice(code="poor_conversion", message=" ".join([opening, *(each.message for each in faults)])))
    return LleParametersResult(
        **dict(pair_parameters(nrtl, system.components, [temperature_k])),
        conversion_rmsd=miss,
        identities=system.components.identities,
        warnings=notices,
    )


def _own_splits(mixture: Mixture, on_the_edges: list[Floats]) -> list[Floats]:
    if mixture.components == 2:
        return on_the_edges
    if mixture.components == 3:
        traced = trace_ternary(mixture)
        lines = [line for region in traced.regions for line in spread_tie_lines(region, LINES_IN_A_REGION)]
        longest = max((np.abs(line[0] - line[1]).max() for line in lines), default=0.0)
        return [line for line in lines if np.abs(line[0] - line[1]).max() > SHORTEST_LINE * longest] + traced.triangles
    feeds = -np.log(qmc.Sobol(mixture.components, rng=0).random_base2(SAMPLE_POWER))
    found = flash(mixture, feeds / feeds.sum(axis=1, keepdims=True))
    inside = found.compositions[found.liquids == 2, :2]
    return on_the_edges + list(inside[evenly_chosen(len(inside), SAMPLED_LINES)])
