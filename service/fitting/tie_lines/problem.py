"""A completed request as arrays: the observations, their conditions, the unknowns, and the readings to be fitted."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from models.arrays import Flags, Floats, Integers
from service.datasets.schemas import MeasuredTieLine, Reading
from service.errors import InvalidInput
from service.fitting.problem import FitProblem, assemble
from service.fitting.tie_lines.calibration_unknowns import calibration_unknowns
from service.fitting.tie_lines.names import carrier_and_solvent, water_and_hydrocarbons, water_and_salts
from service.fitting.tie_lines.schema import CompletedTieLineFit
from service.fitting.tie_lines.unknowns import Unknowns, choose_unknowns, ordered_pair
from service.lle.activity_models.base import ActivityModel, Surroundings
from service.lle.activity_models.unifac import UnifacModel
from service.lle.components import Components
from service.lle.constant_ratio import TieLineModel
from service.lle.system import SAME_TEMPERATURE_K
from service.lle.tie_line_data import Measured, as_arrays, in_moles, per_mole_of
from service.wording.notices import Notice
from service.wording.terms import listed
from solvers.fitting.problem import Prediction
from solvers.fitting.tie_lines.consistency import temperature_groups
from solvers.fitting.tie_lines.diagram_check import Expectation
from solvers.fitting.tie_lines.lines import Lines, evenly_chosen, liquids_of, ordering
from solvers.fitting.tie_lines.pairs import Pair, shown_pairs
from solvers.lle.basis import from_moles

# The lines are checked at every condition, and the whole diagram at this many.
MOST_DIAGRAMS = 5
# A feed with less than this share of one liquid stands at the end of its line.
AT_AN_END = 0.02
# Benzene, the first to do so, mixes with water from about 540 K.
WATER_MIXES_WITH_OIL_K = 520.0
# What a series is named after, by an observation's count of liquids.
LIQUIDS = {1: ("cloud_point",), 2: ("raffinate", "extract"), 3: ("raffinate", "extract", "middle_phase")}
LIQUIDS_BY_ROLE = ("aqueous_phase", "oil_phase")


@dataclass(frozen=True)
class TieLineProblem:
    """`on_basis` has the data in their own fractions, in which they are fitted and judged.

    It has the same liquid first in every line: the aqueous one, or else the raffinate. `conditions` gives each
    observation's index in `surroundings`, which rise in temperature. Those that only `warmer` uses follow them.
    """

    request: CompletedTieLineFit
    observations: list[MeasuredTieLine]
    components: Components
    on_basis: Measured
    per_mole: Floats
    conditions: Integers
    warmer: Integers
    surroundings: list[Surroundings]
    unknowns: Unknowns
    expected: Expectation
    notices: list[Notice]

    @property
    def is_staged(self) -> bool:
        return has_staged_search(self.on_basis, self.unknowns.given)

    @cached_property
    def temperatures(self) -> Floats:
        return _temperatures(self.request)

    @property
    def cannot_mix(self) -> frozenset[Pair]:
        """The pairs that are known by their names to split."""
        is_too_hot = self.temperatures.min() > WATER_MIXES_WITH_OIL_K
        return frozenset() if is_too_hot else water_and_hydrocarbons(self.components.names)

    @cached_property
    def measured(self) -> Measured:
        """In moles."""
        return in_moles(self.on_basis, self.components, self.request.basis or "mole")

    @cached_property
    def lines(self) -> Lines:
        given = self.on_basis
        is_relative = self.request.weighting == "relative"
        return Lines(given.liquids, given.feeds, given.counts, self.conditions, self.warmer, self.per_mole, is_relative)

    @property
    def table(self) -> Floats:
        """A row for each observation: its liquids, and the second one's share. NaN was not measured."""
        return np.column_stack([self.on_basis.printed.reshape(len(self.observations), -1), self.on_basis.shares])

    def table_on_basis(self, in_moles: Floats) -> Floats:
        """Of a table of two liquids."""
        liquids = liquids_of(in_moles)
        shares = in_moles[:, -1] * (liquids[:, 1] @ self.per_mole) / (self.measured.feeds @ self.per_mole)
        return np.column_stack([from_moles(liquids, self.per_mole).reshape(len(liquids), -1), shares])

    @property
    def cells(self) -> Integers:
        """Where each reading stands in the flattened table. They run down each column in turn."""
        columns, rows = np.nonzero(np.isfinite(self.table).T)
        return np.array(rows * self.table.shape[1] + columns)

    def fitted_model(self, values: Floats) -> TieLineModel:
        """As it is returned: with the temperatures that it rests on."""
        model = self.unknowns.model_at(values)
        if not isinstance(model, ActivityModel):
            return model
        coldest, hottest = float(self.temperatures.min()), float(self.temperatures.max())
        return model.model_copy(update={"fitted_from_k": coldest, "fitted_to_k": hottest})

    def as_table(self, of_readings: Floats) -> Floats:
        """With zero where nothing was measured."""
        table = np.zeros(self.table.shape)
        table.flat[self.cells] = of_readings
        return table

    def fit_problem(self, predict_table: Callable[[Floats], Prediction | None]) -> FitProblem:
        """`predict_table` gives all of the table, of which the readings are a part.

        It is on the data's basis for the staged search, and in moles for the other.
        """
        request, table, cells = self.request, self.table, self.cells
        series = self._series()
        readings = [
            Reading(row, series[row][column], row, table[row, column], self.observations[row].weight)
            for row, column in (divmod(cell, table.shape[1]) for cell in cells.tolist())
        ]
        needs_converting = bool(request.basis) and not self.is_staged

        def predict(values: Floats) -> Prediction | None:
            if (found := predict_table(values)) is None:
                return None
            predicted = self.table_on_basis(found.values) if needs_converting else found.values
            return found._replace(values=predicted.ravel()[cells])

        fit_problem = assemble(request, self.unknowns.parameters, readings, predict, priors=self.unknowns.prior_spreads)
        if request.reference_aad_pct and len(request.reference_aad_pct) != len(fit_problem.series):
            raise InvalidInput(f"Give one reference for each of: {', '.join(fit_problem.series)}.", "reference_aad_pct")
        if request.objective != "least_squares" and (request.weighting, request.loss) != ("relative", "linear"):
            message = "An AAD objective needs relative weighting and the linear loss."
            raise InvalidInput(message, "objective", request.objective)
        regression = replace(
            fit_problem.regression,
            noise_by_series=True,
            objective=request.objective,
            references=np.array(request.reference_aad_pct) if request.reference_aad_pct else None,
            independent=self.count_readings(fit_problem.regression.scale, for_errors=True),
        )
        return fit_problem._replace(regression=regression)

    def _series(self) -> list[dict[int, str]]:
        """For each observation, the series of each of its columns."""
        is_by_role = not (self.is_staged and all(line.whole_liquids for line in self.observations))
        named = {}
        for count, liquids in (LIQUIDS | ({2: LIQUIDS_BY_ROLE} if is_by_role else {})).items():
            series = [f"{liquid}.{name}" for liquid in liquids for name in self.components.names]
            named[count] = dict(enumerate(series)) | {self.table.shape[1] - 1: "oil_phase_fraction"}
        return [named[count] for count in self.on_basis.counts.tolist()]

    def count_readings(self, scales: Floats, *, for_errors: bool) -> int:
        """A liquid's m fractions are m - 1 readings, and an absent component, a repeat or a plait point has none.

        A midpoint feed is made from the readings, and takes up m - 2 of them in placing the line. Counted
        `for_errors`, those are left out, or the noise would seem smaller than it is. A cloud point is one reading.
        """
        weights = self.as_table(scales)
        lines = self.lines
        is_present = lines.feeds > 0.0
        present = is_present.sum(axis=1)
        in_liquids = ((liquids_of(weights, lines.liquids.shape[1]) > 0.0) & is_present[:, None]).sum(axis=2)
        counts = np.minimum(in_liquids, present[:, None] - 1).sum(axis=1)
        counts = np.where(lines.is_plait_point, 0, counts)
        if for_errors:
            counts = np.maximum(counts - np.where(lines.has_midpoint_feed, present - lines.counts, 0), 0)
        counts = np.where(lines.is_cloud, 1, counts)
        return int(counts[self._is_first_of_its_kind()].sum() + np.count_nonzero(weights[:, -1]))

    def _is_first_of_its_kind(self) -> Flags:
        described = np.column_stack([self.table[:, :-1], self.conditions, self.temperatures])
        if not self.on_basis.has_both_liquids:
            described = np.column_stack([described, self.on_basis.feeds])
        _, firsts = np.unique(np.nan_to_num(described, nan=-1.0), axis=0, return_index=True)
        return np.isin(np.arange(len(described)), firsts)


def has_staged_search(measured: Measured, model: TieLineModel) -> bool:
    """Whether the search for two measured liquids applies."""
    return measured.has_both_liquids and isinstance(model, ActivityModel)


def problem_of(request: CompletedTieLineFit) -> TieLineProblem:
    components = Components(request.components)
    observations = request.observations
    measured = as_arrays(observations)
    notices: list[Notice] = []
    temperatures = _temperatures(request)
    # A cloud point's zero may be a rounded trace.
    is_present = (measured.feeds > 0.0) | ((measured.counts == 1)[:, None] & (len(components) == 2))
    met = {(i, j) for i, j in combinations(range(len(components)), 2) if (is_present[:, i] & is_present[:, j]).any()}
    unknowns = (
        calibration_unknowns(request.model, components)
        if isinstance(request.model, UnifacModel)
        else choose_unknowns(request, components, temperatures, met, notices)
    )
    conditions, surroundings = _conditions(request, unknowns, temperatures)
    expected = _expectation(request, components, _diagram_conditions(surroundings))
    warmer = conditions
    if len(components) == 2 and (measured.counts == 1).any() and len(surroundings) > 1:
        warmer = np.where(measured.counts == 1, conditions + len(surroundings), conditions)
        surroundings += [at._replace(temperature_k=at.temperature_k + 1.0) for at in surroundings]
    per_mole = per_mole_of(components, request.basis or "mole")
    problem = TieLineProblem(
        request,
        observations,
        components,
        measured,
        per_mole,
        conditions,
        warmer,
        surroundings,
        unknowns,
        expected,
        notices,
    )
    problem = replace(problem, on_basis=_aligned(problem)._replace(feeds=_feeds_inside(problem)))
    return replace(problem, expected=expected._replace(mixing=expected.mixing | _brines(problem)))


def _brines(problem: TieLineProblem) -> frozenset[Pair]:
    """A salt and water form no two liquids, unless the caller or the data say that these do."""
    pairs = water_and_salts(problem.components)
    request = problem.request
    if not (pairs and problem.is_staged) or request.allow_unseen_splits or request.held_pairs:
        return frozenset()
    return pairs - problem.expected.splitting - shown_pairs(problem.lines, on_the_edge=True)


def _temperatures(request: CompletedTieLineFit) -> Floats:
    return np.array([line.temperature_k or request.temperature_k for line in request.observations], dtype=float)


def _aligned(problem: TieLineProblem) -> Measured:
    """Liquids that came without roles are put in order. Beside lines with roles, they follow those."""
    measured = problem.on_basis
    lines = problem.lines.with_sides()
    has_no_roles = np.array([bool(line.whole_liquids) for line in problem.observations])
    if not (has_no_roles.any() and lines.is_line.any()):
        return measured
    if has_no_roles.all() and isinstance(problem.request.model, ActivityModel):
        first, second = carrier_and_solvent(lines.liquids[lines.is_line], problem.components, problem.request.solvent)
    else:
        second, first, _ = problem.components.roles()
    order = ordering(measured.liquids, measured.counts, first, second)
    order = np.where(has_no_roles[:, None], order, np.arange(order.shape[1]))[:, :, None]
    printed, liquids = (np.take_along_axis(each, order, axis=1) for each in (measured.printed, measured.liquids))
    return measured._replace(printed=printed, liquids=liquids)


def _feeds_inside(problem: TieLineProblem) -> Floats:
    """A feed only says which line to flash. At an end of it, any small misfit would leave one liquid."""
    measured, lines = problem.on_basis, problem.lines
    is_at_an_end = (np.abs(lines.shares() - 0.5) > 0.5 - AT_AN_END) & np.isnan(measured.shares)
    is_at_an_end &= lines.is_line & ~lines.is_plait_point
    if not (measured.has_both_liquids and is_at_an_end.any()):
        return measured.feeds
    numbers = listed([str(line + 1) for line in np.flatnonzero(is_at_an_end)])
    message = (
        f"A feed lies at or beyond an end of its tie line (number {numbers}), so the midpoint was used in its place."
    )
    problem.notices.append(Notice(code="feed_replaced", message=message))
    return np.where(is_at_an_end[:, None], lines.midpoints, measured.feeds)


def _conditions(
    request: CompletedTieLineFit, unknowns: Unknowns, temperatures: Floats
) -> tuple[Integers, list[Surroundings]]:
    """Lines share a condition wherever the model cannot tell them apart."""
    model, law = unknowns.given, unknowns.law
    if law and unknowns.is_plain_tau and not model.uses_roles:
        temperatures = np.full(temperatures.size, law.reference_k)
    salts = [request.salt_wt_pct if each.salt_wt_pct is None else each.salt_wt_pct for each in request.observations]
    stated = np.column_stack([temperatures, np.array(salts, dtype=float)])
    if model.type != "peng_robinson":
        stated[:, 1] = np.nan
    _, firsts, conditions = np.unique(np.nan_to_num(stated, nan=-1.0), axis=0, return_index=True, return_inverse=True)
    return conditions, [
        Surroundings(unknowns.components, float(temperatures[k]), request.pressure_mpa, salts[k]) for k in firsts
    ]


def _diagram_conditions(surroundings: list[Surroundings]) -> tuple[int, ...]:
    """A few, from the first to the last. One stands for all of an isotherm's, which a thermostat may have scattered."""
    conditions = np.arange(len(surroundings))
    if len({at.salt_wt_pct for at in surroundings}) == 1:
        groups = temperature_groups(np.array([at.temperature_k for at in surroundings]), SAME_TEMPERATURE_K)
        conditions = np.array([group[len(group) // 2] for group in groups])
    return tuple(conditions[evenly_chosen(conditions.size, MOST_DIAGRAMS)].tolist())


def _expectation(request: CompletedTieLineFit, components: Components, conditions: tuple[int, ...]) -> Expectation:
    mixing, splitting = (
        frozenset(ordered_pair(components, names, f"{field}.{k}") for k, names in enumerate(pairs))
        for field, pairs in (("miscible_pairs", request.miscible_pairs), ("immiscible_pairs", request.immiscible_pairs))
    )
    if both := mixing & splitting:
        message = f"{components.pair_label(*min(both))} cannot be both miscible and immiscible."
        raise InvalidInput(message, "immiscible_pairs")
    return Expectation(conditions, mixing, splitting)
