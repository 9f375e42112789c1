"""Tie lines, triangles and cloud points, from the blocks of a paper in which two or three liquids meet."""

import re
from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from pydantic import ValidationError

from models.lle.records import MAX_COMPONENTS
from service.datasets.schemas import Compound, MeasuredTieLine, TieLineData
from service.importing.thermoml.compositions import (
    MEASURES,
    TOO_FEW,
    Impossible,
    NotWhole,
    fractions_of,
    is_composition,
)
from service.importing.thermoml.paper import Block, Paper, Quantity
from service.importing.thermoml.swaps import SWAPPED, swapped_copies
from service.importing.thermoml.systems import PRESSURE, TEMPERATURE, PaperSystem, fault_of, set_aside, value_of
from service.quantities import Basis
from solvers.deadline import check_deadline

# The models know no pressure, so points further apart than this are different systems.
WIDEST_SPAN_KPA = 5000.0
ATMOSPHERE_KPA = 101.325
# Two blocks of one table may print the atmosphere as 100 and 101.3 kPa.
AMBIENT_KPA = (80.0, 110.0)
CLOUD_TEMPERATURES = (
    "Liquid-liquid equilibrium temperature, K",
    "Upper consolute temperature, K",
    "Lower consolute temperature, K",
)
TEMPERATURES = (
    TEMPERATURE,
    *CLOUD_TEMPERATURES,
    "Boiling temperature at pressure P, K",
    "Triple point temperature, K",
    "Quadruple (quintuple) point temperature, K",
    "Monotectic temperature, K",
)
PRESSURES = (PRESSURE, "Vapor or sublimation pressure, kPa")
_NUMBERED_LIQUID = re.compile(r"(Liquid mixture|Solution) \d")


@dataclass
class State:
    """One equilibrium, with all that any block says of it. `block` and `row` are where it first appears."""

    block: int
    row: int
    liquids: list[str]
    values: dict[Quantity, float]
    is_joined: bool = False

    @property
    def pressure_kpa(self) -> float:
        return value_of(self.values, *PRESSURES) or ATMOSPHERE_KPA

    @property
    def is_of_the_binodal(self) -> bool:
        """Beside a density or a boiling point, a composition may be that of the whole mixture."""
        return any(_marks_the_binodal(each, self.liquids) for each in self.values)

    def composition(self, liquid: str) -> dict[Quantity, float]:
        return {each: value for each, value in self.values.items() if each.phase == liquid and is_composition(each)}


def liquid_systems(paper: Paper) -> list[PaperSystem]:
    """In the file's order, each with its components in the order of its first block."""
    mixtures: dict[frozenset[int], list[Block]] = defaultdict(list)
    for block in paper.blocks:
        if len(_liquids(block)) > 1 and 2 <= len(block.components) <= MAX_COMPONENTS:
            mixtures[frozenset(block.components)].append(block)
    systems = []
    for blocks in mixtures.values():
        compounds = {place: paper.compounds[place] for place in blocks[0].components}
        bands = list(_by_pressure([state for state in _states(blocks) if state.is_of_the_binodal]))
        systems += [_system(states, compounds, paper.doi, names_pressure=len(bands) > 1) for states in bands]
    return systems


def _liquids(block: Block) -> list[str]:
    """Beside two numbered liquids, plain "Liquid" is the mixture as a whole."""
    numbered = sorted(phase for phase in block.phases if _NUMBERED_LIQUID.match(phase))
    plain = sorted(phase for phase in block.phases if phase == "Liquid" or phase.startswith("Liquid of"))
    return numbered if len(numbered) > 1 else numbered + plain


def _marks_the_binodal(quantity: Quantity, liquids: list[str]) -> bool:
    is_solubility = is_composition(quantity) and quantity.phase in liquids
    return quantity.is_property and (is_solubility or quantity.name in CLOUD_TEMPERATURES)


def _states(blocks: list[Block]) -> list[State]:
    """A table is often deposited as a block for each column. Points under the same conditions are joined again.

    Repeated points are paired in their order.
    """
    states: list[State] = []
    # For each set of conditions, and each set of properties that a state has so far, the states in order.
    waiting: dict[Hashable, dict[frozenset[Hashable], deque[State]]] = defaultdict(dict)
    for block in blocks:
        check_deadline()
        liquids = _liquids(block)
        for row, point in enumerate(block.points, start=1):
            if (conditions := _fixing_conditions(block, point)) is None:
                states.append(State(block.number, row, liquids, point))
                continue
            queues = waiting[conditions]
            measured = _measured(point, block)
            partner = next((known for known in queues if not known & measured), None)
            if partner is None:
                state = State(block.number, row, liquids, point)
                states.append(state)
            else:
                state = queues[partner].popleft()
                if not queues[partner]:
                    del queues[partner]
                state.values = point | state.values
                state.is_joined = True
            if measured := _measured(state.values, block):
                queues.setdefault(measured, deque()).append(state)
    return states


def _fixing_conditions(block: Block, point: dict[Quantity, float]) -> Hashable | None:
    """The variables and constraints, if by the phase rule they leave the equilibrium no freedom."""
    fixed = {
        (each.name, each.phase, each.compound, value)
        for each, value in point.items()
        if not each.is_property and is_composition(each)
    }
    temperature, pressure = value_of(point, TEMPERATURE), value_of(point, PRESSURE)
    has_gas = "Gas" in block.phases
    if not has_gas and (pressure is None or AMBIENT_KPA[0] <= pressure <= AMBIENT_KPA[1]):
        pressure = ATMOSPHERE_KPA
    others = {phase for phase in block.phases if phase == "Gas" or phase.startswith("Crystal")}
    freedom = len(block.components) + 2 - len(_liquids(block)) - len(others)
    if len(fixed) + (temperature is not None) + (pressure is not None) < freedom:
        return None
    return frozenset({*_liquids(block), *others}), temperature, pressure, frozenset(fixed)


def _measured(values: dict[Quantity, float], block: Block) -> frozenset[Hashable]:
    """What was found, as far as it bears on the diagram. One liquid of a binary has one fraction to find."""
    is_binary = len(block.components) == 2
    return frozenset(
        (each.phase, None if is_binary else each.compound) if is_composition(each) else each.name in TEMPERATURES
        for each in values
        if each.is_property and (is_composition(each) or each.name in (*TEMPERATURES, *PRESSURES))
    )


def _by_pressure(states: list[State]) -> Iterator[list[State]]:
    band: list[State] = []
    for state in sorted(states, key=lambda state: state.pressure_kpa):
        if band and state.pressure_kpa > band[0].pressure_kpa + WIDEST_SPAN_KPA:
            yield band
            band = []
        band.append(state)
    if band:
        yield band


def _system(states: list[State], compounds: dict[int, Compound], doi: str | None, names_pressure: bool) -> PaperSystem:
    names = [each.name for each in compounds.values()]
    label = " + ".join(names)
    if names_pressure:
        lowest, highest = (f"{state.pressure_kpa / 1000:.3g}" for state in (states[0], states[-1]))
        label += f" at {lowest} MPa" if lowest == highest else f" at {lowest} to {highest} MPa"
    system = PaperSystem(names, label, None, [])
    basis = _basis(states, len(names))
    used, observations = [], []
    for state in sorted(states, key=lambda state: (state.block, state.row)):
        check_deadline()
        try:
            observations.append(_observation(state, compounds, basis))
            used.append(state)
        except (NotWhole, Impossible) as error:
            system.set_aside.append(set_aside(state.block, state.row, str(error)))
        except ValidationError as error:
            system.set_aside.append(set_aside(state.block, state.row, fault_of(error)))
    swapped = swapped_copies(observations, [state.block for state in used])
    system.set_aside += [set_aside(used[k].block, used[k].row, SWAPPED) for k in sorted(swapped)]
    system.was_converted = any(_needs_converting(state, basis) for state in used)
    system.was_joined = any(state.is_joined for state in used)
    if observations:
        system.data = TieLineData(
            type="tie_lines",
            components=names,
            basis=basis,
            observations=[each for k, each in enumerate(observations) if k not in swapped],
            compounds=list(compounds.values()),
            doi=doi,
        )
    return system


def _basis(states: list[State], component_count: int) -> Basis:
    """That of most of the values in the liquids that are whole. A molality counts as by mass."""
    compositions = (state.composition(liquid) for state in states for liquid in state.liquids)
    whole = (values for values in compositions if len(values) >= component_count - 1)
    counts = Counter(MEASURES[each.name].below for values in whole for each in values if each.name in MEASURES)
    return counts.most_common(1)[0][0] if counts else "mole"


def _observation(state: State, compounds: dict[int, Compound], basis: Basis) -> MeasuredTieLine:
    """One liquid that is known in full lies on the binodal, whatever is known of the other."""
    liquids, reasons = [], []
    for liquid in state.liquids:
        try:
            liquids.append(fractions_of(state.composition(liquid), compounds, basis))
        except NotWhole as error:
            reasons.append(str(error))
    if not liquids:
        raise NotWhole(next((reason for reason in reasons if reason != TOO_FEW), TOO_FEW))
    if (temperature := value_of(state.values, *TEMPERATURES)) is None:
        raise NotWhole("It has no temperature.")
    # A table may close with the plait point, as two liquids that are the same.
    distinct = [list(each) for each in dict.fromkeys(map(tuple, liquids))]
    if len(distinct) > 1:
        return MeasuredTieLine(liquids=distinct, temperature_k=temperature)
    if max(distinct[0]) == 1.0:
        raise Impossible("A pure liquid says nothing of where the binodal lies.")
    return MeasuredTieLine(cloud_point=distinct[0], temperature_k=temperature)


def _needs_converting(state: State, basis: Basis) -> bool:
    measures = {each.name for liquid in state.liquids for each in state.composition(liquid)} & MEASURES.keys()
    return measures != {f"{basis.title()} fraction"}
