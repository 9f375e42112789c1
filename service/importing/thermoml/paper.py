"""What a ThermoML file holds: a citation, compounds, and blocks of points.

A block is one table. Whether a value was its property, a variable or a constraint, here it is a `Quantity` of a point.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

from molmass import Formula, FormulaError

from service.datasets.schemas import Compound
from service.errors import check_limit
from service.importing.thermoml.tree import Node, child, children, number, read_tree, text, texts
from solvers.deadline import check_deadline

MOST_COMPOUNDS, MOST_POINTS, MOST_QUANTITIES_IN_A_BLOCK = 2000, 100_000, 64
LONGEST_NAME, LONGEST_TEXT = 180, 2000
_PLAIN_FORMULA = re.compile(r"(?:[A-Z][a-z]?\d{0,4}){1,30}")


class Quantity(NamedTuple):
    """`name` is the standard's, with its unit. `compound` and `solvent` are places in the paper's compounds."""

    name: str
    phase: str
    compound: int | None
    solvent: frozenset[int]
    is_property: bool


@dataclass(frozen=True)
class Block:
    """`number` counts from 1 through the file."""

    number: int
    components: tuple[int, ...]
    phases: frozenset[str]
    points: list[dict[Quantity, float]]


class Paper(NamedTuple):
    doi: str | None
    compounds: list[Compound]
    blocks: list[Block]


def read_paper(content: bytes, encoding: str | None = None) -> Paper:
    report = read_tree(content, encoding)
    listed, tables = children(report, "Compound"), children(report, "PureOrMixtureData")
    check_limit(len(listed), MOST_COMPOUNDS, "compounds in a ThermoML file")
    check_limit(sum(len(children(table, "NumValues")) for table in tables), MOST_POINTS, "points in a ThermoML file")
    register = _Register(listed)
    return Paper(
        doi=text(child(report, "Citation"), "sDOI")[:LONGEST_NAME] or None,
        compounds=_named_apart([_compound(node, k) for k, node in enumerate(listed)]),
        blocks=[block for k, table in enumerate(tables, start=1) if (block := _block(table, k, register))],
    )


class _Register:
    """Finds the compound that an element refers to, by any of the standard's three kinds of number."""

    def __init__(self, compounds: list[Node]) -> None:
        self._places = {key: k for k, node in enumerate(compounds) for key in self._keys(node)}

    def place(self, node: Node) -> int | None:
        return next(iter(self._known(node)), None)

    def places(self, node: Node) -> frozenset[int]:
        return frozenset(self._known(node))

    def _known(self, node: Node) -> list[int]:
        return [self._places[key] for key in self._keys(node) if key in self._places]

    @staticmethod
    def _keys(node: Node) -> list[tuple[str, str]]:
        keys = [("nCompIndex", index) for index in texts(node, "nCompIndex")]
        for entry in children(node, "RegNum"):
            keys += [(kind, value) for kind in ("nOrgNum", "nCASRNum") for value in texts(entry, kind)]
        return keys


def _compound(node: Node, place: int) -> Compound:
    inchi = text(node, "sStandardInChI") or text(node, "sInChI")
    formula = text(node, "sFormulaMolec")
    formula = formula or inchi.partition("/")[2].partition("/")[0]
    name = text(node, "sCommonName") or text(node, "sIUPACName") or text(node, "sCASName") or formula
    # A polymer's formula is that of its repeat unit.
    is_polymer = "polymer" in node
    mass = number(child(node, "polymer"), "nNumberAvgMolWt") if is_polymer else _molar_mass(formula)
    return Compound(
        name=name[:LONGEST_NAME] or f"compound {place + 1}",
        formula=formula if 0 < len(formula) <= LONGEST_NAME else None,
        inchi=inchi if 0 < len(inchi) <= LONGEST_TEXT else None,
        inchi_key=(text(node, "sStandardInChIKey") or text(node, "sInChIKey"))[:LONGEST_NAME] or None,
        molar_mass_g_per_mol=mass if mass and 1 <= mass <= 1e6 else None,
    )


def _molar_mass(formula: str) -> float | None:
    formula = formula.replace(" ", "")
    if not _PLAIN_FORMULA.fullmatch(formula):
        return None
    try:
        return round(float(Formula(formula, parse_groups=False, parse_oligos=False).mass), 3)
    except FormulaError:
        return None


def _named_apart(compounds: list[Compound]) -> list[Compound]:
    """Isomers, and two grades of a polymer, may be listed under one name."""
    taken: set[str] = set()
    for place, compound in enumerate(compounds, start=1):
        if compound.name.casefold() in taken:
            compound.name = f"{compound.name} ({place})"
        taken.add(compound.name.casefold())
    return compounds


def _block(table: Node, position: int, register: _Register) -> Block | None:
    """None if it names a component that the file does not list."""
    check_deadline()
    places = [register.place(node) for node in children(table, "Component")]
    components = tuple(dict.fromkeys(place for place in places if place is not None))
    if not components or None in places:
        return None
    described = sum(len(children(table, kind)) for kind in ("Component", "Property", "Variable", "Constraint"))
    check_limit(described, MOST_QUANTITIES_IN_A_BLOCK, "components and quantities in a block of a ThermoML file")
    properties = {text(node, "nPropNumber"): _property(node, register) for node in children(table, "Property")}
    variables = {
        text(node, "nVarNumber"): _condition(node, "Variable", "Var", register) for node in children(table, "Variable")
    }
    constraints = {
        _condition(node, "Constraint", "Constraint", register): value
        for node in children(table, "Constraint")
        if (value := number(node, "nConstraintValue")) is not None
    }
    points = [
        constraints
        | _values(children(row, "VariableValue"), "Var", variables)
        | _values(children(row, "PropertyValue"), "Prop", properties)
        for row in children(table, "NumValues")
    ]
    phases = frozenset(_phase(node, "ePhase", register) for node in children(table, "PhaseID"))
    return Block(position, components, phases, points)


def _values(entries: list[Node], prefix: str, quantities: dict[str, Quantity]) -> dict[Quantity, float]:
    """A property that is given only as a limit, such as "under 0.001", has no value."""
    return {
        quantity: value
        for entry in entries
        if (quantity := quantities.get(text(entry, f"n{prefix}Number")))
        and (value := number(entry, f"n{prefix}Value")) is not None
    }


def _property(node: Node, register: _Register) -> Quantity:
    method = child(node, "Property-MethodID")
    groups = child(method, "PropertyGroup")
    name = next((text(group, "ePropName") for kind in groups for group in children(groups, kind)), "")
    presentation = text(node, "ePresentation")
    if presentation and not presentation.startswith("Direct value"):
        name = f"{name} ({presentation})"
    phase = _phase(child(node, "PropPhaseID"), "ePropPhase", register)
    return Quantity(name, phase, register.place(method), register.places(child(node, "Solvent")), is_property=True)


def _condition(node: Node, kind: str, prefix: str, register: _Register) -> Quantity:
    identity = child(node, f"{kind}ID")
    types = child(identity, f"{kind}Type")
    name = next((text(types, key) for key in types if key.startswith("e")), "")
    phase = _phase(child(node, f"{prefix}PhaseID"), f"e{prefix}Phase", register)
    return Quantity(name, phase, register.place(identity), register.places(child(node, "Solvent")), is_property=False)


def _phase(node: Node, key: str, register: _Register) -> str:
    """Two phases of one kind are told apart by the compound that each is rich in."""
    rich_in = register.place(node)
    return text(node, key) + ("" if rich_in is None else f" of {rich_in}")
