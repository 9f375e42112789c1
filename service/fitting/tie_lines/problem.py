"""A completed request as arrays: the lines in moles, their conditions, the unknowns, and the readings to be fitted."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from models.arrays import Flags, Floats, Integers
from service.datasets.schemas import MeasuredTieLine, Reading
from service.errors import InvalidInput
from service.fitting.problem import FitProblem, assemble
from service.fitting.tie_lines.schema import CompletedTieLineFit
from service.fitting.tie_lines.unknowns import Unknowns, choose_unknowns, ordered_pair
from service.lle.activity_models.base import ActivityModel, Surroundings
from service.lle.components import Components
from service.lle.constant_ratio import TieLineModel
from service.lle.system import SAME_TEMPERATURE_K
from service.lle.tie_line_data import Measured, in_moles
from service.wording.notices import Notice
from service.wording.terms import listed
from solvers.fitting.problem import Prediction
from solvers.fitting.tie_lines.consistency import temperature_groups
from solvers.fitting.tie_lines.diagram_check import Expectation
from solvers.fitting.tie_lines.lines import Lines, evenly_chosen, liquids_of, need_turning, partners, turned

# The lines are checked at every condition, and the whole diagram at this many.
MOST_DIAGRAMS = 5
# A feed with less than this share of one liquid stands at the end of its line.
AT_AN_END = 0.02
ALKANE = re.compile(r"(pent|hex|hept|oct|non|dec|cos)[ae]ne$|^oil$")


@dataclass(frozen=True)
class TieLineProblem:
    """`measured` has the same liquid first in every line: the aqueous one, or else the raffinate.

    `conditions` gives each line's index in `surroundings`, which rise in temperature.
    """

    request: CompletedTieLineFit
    observations: list[MeasuredTieLine]
    components: Components
    measured: Measured
    conditions: Integers
    surroundings: list[Surroundings]
    unknowns: Unknowns
    expected: Expectation
    notices: list[Notice]

    @property
    def is_staged(self) -> bool:
        return has_staged_search(self.measured, self.unknowns.given)

    @property
    def temperatures(self) -> Floats:
        return _temperatures(self.request)

    @property
    def lines(self) -> Lines:
        return Lines(self.measured.liquids, self.measured.feeds, self.conditions)

    @property
    def table(self) -> Floats:
        """A row for each line: its first liquid, its second, and the second's share. NaN was not measured."""
        return np.column_stack([self.measured.printed.reshape(len(self.observations), -1), self.measured.shares])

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
        """`predict_table` gives all of the table, of which the readings are a part."""
        request, table, cells = self.request, self.table, self.cells
        is_by_role = not (self.is_staged and all(line.liquids for line in self.observations))
        liquids = ("aqueous_phase", "oil_phase") if is_by_role else ("raffinate", "extract")
        series = [f"{liquid}.{name}" for liquid in liquids for name in self.components.names] + ["oil_phase_fraction"]
        readings = [
            Reading(row, series[column], row, table[row, column], self.observations[row].weight)
            for row, column in (divmod(cell, table.shape[1]) for cell in cells.tolist())
        ]

        def predict(values: Floats) -> Prediction | None:
            found = predict_table(values)
            return None if found is None else found._replace(values=found.values.ravel()[cells])

        fit_problem = assemble(request, self.unknowns.parameters, readings, predict)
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

    def count_readings(self, scales: Floats, *, for_errors: bool) -> int:
        """A liquid's m fractions are m - 1 readings, and an absent component, a repeat or a plait point has none.

        A midpoint feed is made from the readings, and takes up m - 2 of them in placing the line. Counted
        `for_errors`, those are left out, or the noise would seem smaller than it is.
        """
        weights = self.as_table(scales)
        is_present = self.measured.feeds > 0.0
        present = is_present.sum(axis=1)
        in_liquids = ((liquids_of(weights) > 0.0) & is_present[:, None]).sum(axis=2)
        counts = np.minimum(in_liquids, present[:, None] - 1).sum(axis=1)
        counts = np.where(self.lines.is_plait_point, 0, counts)
        if for_errors:
            counts = np.maximum(counts - np.where(self.lines.has_midpoint_feed, present - 2, 0), 0)
        return int(counts[self._is_first_of_its_kind()].sum() + np.count_nonzero(weights[:, -1]))

    def _is_first_of_its_kind(self) -> Flags:
        described = np.column_stack([self.table[:, :-1], self.conditions, self.temperatures])
        if not self.measured.has_both_liquids:
            described = np.column_stack([described, self.measured.feeds])
        _, firsts = np.unique(np.nan_to_num(described, nan=-1.0), axis=0, return_index=True)
        return np.isin(np.arange(len(described)), firsts)


def has_staged_search(measured: Measured, model: TieLineModel) -> bool:
    """Whether the search for two measured liquids applies."""
    return measured.has_both_liquids and isinstance(model, ActivityModel)


def problem_of(request: CompletedTieLineFit) -> TieLineProblem:
    components, observations = Components(request.components), request.observations
    measured, notices = in_moles(observations, components, request.basis or "mole"), list[Notice]()
    temperatures = _temperatures(request)
    is_present = measured.feeds > 0.0
    met = {(i, j) for i, j in combinations(range(len(components)), 2) if (is_present[:, i] & is_present[:, j]).any()}
    unknowns = choose_unknowns(request, components, temperatures, met, notices)
    conditions, surroundings = _conditions(request, unknowns, temperatures)
    measured = _with_feeds_inside(_aligned(request, components, measured), conditions, notices)
    expected = _expectation(request, components, _diagram_conditions(surroundings))
    return TieLineProblem(
        request, observations, components, measured, conditions, surroundings, unknowns, expected, notices
    )


def _temperatures(request: CompletedTieLineFit) -> Floats:
    return np.array([line.temperature_k or request.temperature_k for line in request.observations], dtype=float)


def _aligned(request: CompletedTieLineFit, components: Components, measured: Measured) -> Measured:
    """Liquids that came without roles are put in order. Beside lines with roles, they follow those."""
    has_no_roles = np.array([line.liquids is not None for line in request.observations])
    if not has_no_roles.any():
        return measured
    if has_no_roles.all() and isinstance(request.model, ActivityModel):
        first, second = carrier_and_solvent(measured.liquids, components, request.solvent)
    else:
        second, first, _ = components.roles()
    which = has_no_roles & need_turning(measured.liquids, first, second)
    return measured._replace(printed=turned(measured.printed, which), liquids=turned(measured.liquids, which))


def _with_feeds_inside(measured: Measured, conditions: Integers, notices: list[Notice]) -> Measured:
    """A feed only says which line to flash. At an end of it, any small misfit would leave one liquid."""
    lines = Lines(measured.liquids, measured.feeds, conditions)
    is_at_an_end = (np.abs(lines.shares() - 0.5) > 0.5 - AT_AN_END) & ~lines.is_plait_point & np.isnan(measured.shares)
    if not (measured.has_both_liquids and is_at_an_end.any()):
        return measured
    numbers = listed([str(line + 1) for line in np.flatnonzero(is_at_an_end)])
    message = (
        f"A feed lies at or beyond an end of its tie line (number {numbers}), so the midpoint was used in its place."
    )
    notices.append(Notice(code="feed_replaced", message=message))
    return measured._replace(feeds=np.where(is_at_an_end[:, None], lines.midpoints, measured.feeds))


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


def carrier_and_solvent(liquids: Floats, components: Components, stated: str | None) -> tuple[int, int]:
    """Unless it is stated, the solvent is the one of the two partners that is less likely to be the carrier.

    Solutes are usually taken out of water, or else out of an alkane. Failing those, the solvent dissolves less.
    """
    first, second = partners(liquids)
    if stated:
        solvent = components.index_of(stated, "solvent")
        aligned = turned(liquids, need_turning(liquids, first, second))
        goes_with_second = (aligned[:, 1] - aligned[:, 0])[:, solvent].sum() >= 0.0
        return first if goes_with_second else second, solvent
    names, dissolved = [name.casefold() for name in components.names], liquids.min(axis=1).mean(axis=0)

    def likeness_to_a_carrier(k: int) -> tuple[bool, bool, float, str]:
        return names[k] in ("water", "brine", "h2o"), bool(ALKANE.search(names[k])), dissolved[k], names[k]

    solvent, carrier = sorted((first, second), key=likeness_to_a_carrier)
    return carrier, solvent
