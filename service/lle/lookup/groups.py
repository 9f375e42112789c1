"""UNIFAC's tables, as thermo ships them: a molecule's groups, and the energies between those."""

from collections.abc import Mapping
from itertools import permutations
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from models.lle.unifac import DORTMUND, LYNGBY, MAX_MAIN_GROUPS, ORIGINAL, GroupedMixture, Variant
from service.lle.lookup.guard import guarded
from service.lle.lookup.molecules import Molecule

TableName: TypeAlias = Literal["lle", "original", "original_2", "dortmund", "dortmund_2", "nist", "lyngby"]

# Cutting a larger molecule can take minutes.
MOST_HEAVY_ATOMS = 100


class Table(NamedTuple):
    """The last two are names in `thermo.unifac`."""

    variant: Variant
    subgroups: str
    interactions: str


TABLES: dict[TableName, Table] = {
    "lle": Table(ORIGINAL, "LLEUFSG", "LLEUFIP"),
    "original": Table(ORIGINAL, "UFSG", "UFIP"),
    "original_2": Table(ORIGINAL, "UFSG", "UF2IP"),
    "dortmund": Table(DORTMUND, "DOUFSG", "DOUFIP2016"),
    "dortmund_2": Table(DORTMUND, "DOUFSG", "DOUF2IP"),
    "nist": Table(DORTMUND, "NISTUFSG", "NISTUFIP"),
    "lyngby": Table(LYNGBY, "LUFSG", "LUFIP"),
}
# DDBST's own cuts come first, since the patterns miscut rings such as THF's.
_ASSIGNMENTS = {"UFSG": "DDBST_UNIFAC_assignments", "DOUFSG": "DDBST_MODIFIED_UNIFAC_assignments"}
# thermo has 9183 for the volume of this ether group.
_CORRECTED_VOLUMES = {("LLEUFSG", 30): 0.9183}


class Subgroup(NamedTuple):
    main_group: int
    main_group_name: str
    volume: float
    area: float


class Unusable(NamedTuple):
    """Why a table cannot serve a mixture. `components` are those at fault."""

    reason: str
    components: tuple[int, ...] = ()


@guarded
def subgroups_of(family: str) -> Mapping[int, Subgroup]:
    return {
        number: Subgroup(each.main_group_id, each.main_group, _CORRECTED_VOLUMES.get((family, number), each.R), each.Q)
        for number, each in _of_thermo(family).items()
    }


@guarded
def group_counts(molecule: Molecule, family: str) -> Mapping[int, int] | None:
    """By subgroup. None if the family's groups cannot make up the molecule."""
    from thermo import unifac
    from thermo.group_contribution.group_contribution_base import smarts_fragment_priority

    if family in _ASSIGNMENTS:
        unifac.load_group_assignments_DDBST()
        for key in molecule.keys:
            if (counts := _of_thermo(_ASSIGNMENTS[family]).get(key)) and counts.keys() <= subgroups_of(family).keys():
                return dict(counts)
    if molecule.heavy_atoms > MOST_HEAVY_ATOMS:
        return None
    patterns = [each for each in _of_thermo(family).values() if each.smarts]
    counts, _, _, is_whole, _ = smarts_fragment_priority(patterns, smi=molecule.smiles)
    return dict(counts) if is_whole and counts else None


def volume_and_area(molecule: Molecule) -> tuple[float, float] | None:
    """UNIQUAC's r and q, as sums over the original table's groups."""
    family = TABLES["original"].subgroups
    if molecule.is_ionic or (counts := group_counts(molecule, family)) is None:
        return None
    parts = [(count, subgroups_of(family)[number]) for number, count in counts.items()]
    volume, area = sum(k * each.volume for k, each in parts), sum(k * each.area for k, each in parts)
    return round(volume, 6), round(area, 6)


@guarded
def grouped(molecules: tuple[Molecule, ...], name: TableName) -> GroupedMixture | Unusable:
    table = TABLES[name]
    subgroups = subgroups_of(table.subgroups)
    cuts = [group_counts(each, table.subgroups) for each in molecules]
    if uncut := tuple(i for i, counts in enumerate(cuts) if counts is None):
        return Unusable("cannot make up a molecule from its groups", uncut)
    parts = [
        (i, subgroups[number], count) for i, counts in enumerate(cuts) if counts for number, count in counts.items()
    ]
    names = {each.main_group: each.main_group_name for _, each, _ in parts}
    if len(mains := sorted(names)) > MAX_MAIN_GROUPS:
        return Unusable(f"finds {len(mains)} main groups, and the limit is {MAX_MAIN_GROUPS}")
    volumes = np.zeros(len(molecules))
    areas = np.zeros((len(molecules), len(mains)))
    for i, each, count in parts:
        volumes[i] += count * each.volume
        areas[i, mains.index(each.main_group)] += count * each.area
    interactions = _of_thermo(table.interactions)
    energies = np.zeros((len(mains), len(mains), 3))
    for (m, first), (k, second) in permutations(enumerate(mains), 2):
        if (coefficients := interactions.get(first, {}).get(second)) is None:
            holders = {i for i, each, _ in parts if each.main_group in (first, second)}
            return Unusable(f"lacks the pair of groups {names[first]} and {names[second]}", tuple(sorted(holders)))
        energies[m, k, : np.size(coefficients)] = coefficients
    return GroupedMixture(table.variant, volumes, areas, energies)


def _of_thermo(name: str) -> Any:
    from thermo import unifac

    return getattr(unifac, name)
