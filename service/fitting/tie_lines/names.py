"""What the components' names say: which pairs cannot mix, and which is likelier the solvent."""

import re
from collections.abc import Sequence

from models.arrays import Floats
from service.lle.components import Components
from service.lle.salts import is_salt
from solvers.fitting.tie_lines.lines import need_turning, partners, turned
from solvers.fitting.tie_lines.pairs import Pair

WATER = ("water", "brine", "h2o", "heavy water", "deuterium oxide", "d2o")
ALKANE = re.compile(r"(pent|hex|hept|oct|non|dec|cos)[ae]ne$|^oil$")
_CHAIN = r"(?:meth|eth|prop|but|pent|hex|hept|oct|non|(?:un|do|tri|tetra|penta|hexa|hepta|octa|nona)?dec|(?:e?i|do)cos)"
_PREFIX = rf"(?:{_CHAIN}yl|phenyl|vinyl|hydro|cyclo|iso|neo|bi|di|tri|tetra|penta|hexa|deca)"
_PARENT = (
    rf"(?:{_CHAIN}(?:ane|ene|yne|adiene)|benzene|toluene|xylene|cumene|cymene|mesitylene|styrene|naphthalene|phenyl"
    r"|tetralin|decalin|limonene|pinene|squalane|(?:alkane|alkene|naphthene|paraffin|hydrocarbon)s?"
    r"|(?:crude|mineral|diesel)?oil|kerosene|diesel|gasoline)"
)
_HYDROCARBON = re.compile(rf"{_PREFIX}*{_PARENT}")
_LOCANTS = re.compile(r"\b(?:[nompdlrsez]|cis|trans|sec|tert|ortho|meta|para|alpha|beta)\b|[^a-z]")


def is_water(name: str) -> bool:
    return name.strip().casefold() in WATER


def is_hydrocarbon(name: str) -> bool:
    """Only if every part of the name is one of carbon and hydrogen."""
    return bool(_HYDROCARBON.fullmatch(_LOCANTS.sub("", name.casefold())))


def water_and_salts(components: Components) -> frozenset[Pair]:
    return frozenset(
        (min(i, j), max(i, j))
        for i, first in enumerate(components.each)
        for j, second in enumerate(components.each)
        if is_water(first.name) and is_salt(second) and i != j
    )


def water_and_hydrocarbons(names: Sequence[str]) -> frozenset[Pair]:
    return frozenset(
        (min(i, j), max(i, j))
        for i, first in enumerate(names)
        for j, second in enumerate(names)
        if is_water(first) and is_hydrocarbon(second)
    )


def least_soluble(liquids: Floats) -> tuple[int, int]:
    """For each liquid, the one of its main components that keeps to it most.

    Where the lines are rich in a solute, that is a main component too, and the lines may part it most by amount.
    """
    pair = partners(liquids)
    aligned = turned(liquids, need_turning(liquids, *pair))
    totals = aligned.sum(axis=0)
    shares = totals / totals.sum(axis=0).clip(1e-300)

    def keeps_most_to(side: int) -> int:
        main_components: list[int] = [pair[side], *aligned[:, side].argmax(axis=1).tolist()]
        return max(main_components, key=lambda k: shares[side, k])

    first, second = keeps_most_to(0), keeps_most_to(1)
    return (first, second) if first != second else pair


def carrier_and_solvent(liquids: Floats, components: Components, stated: str | None) -> tuple[int, int]:
    """Unless it is stated, the solvent is the one of the two partners that is less likely to be the carrier.

    Solutes are usually taken out of water, or else out of an alkane. Failing those, the solvent dissolves less.
    """
    first, second = least_soluble(liquids)
    if stated:
        solvent = components.index_of(stated, "solvent")
        aligned = turned(liquids, need_turning(liquids, first, second))
        goes_with_second = (aligned[:, 1] - aligned[:, 0])[:, solvent].sum() >= 0.0
        return first if goes_with_second else second, solvent
    names = [name.casefold() for name in components.names]
    dissolved = liquids.min(axis=1).mean(axis=0)

    def likeness_to_a_carrier(k: int) -> tuple[bool, bool, float, str]:
        return is_water(names[k]), bool(ALKANE.search(names[k])), dissolved[k], names[k]

    solvent, carrier = sorted((first, second), key=likeness_to_a_carrier)
    return carrier, solvent
