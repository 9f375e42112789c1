"""A molecule from its SMILES, InChI, CAS number or name. Each function gives None for what it does not know."""

import re
from typing import Any, NamedTuple

from service.lle.lookup.guard import guarded

CAS_NUMBER = r"^[0-9]{2,7}-[0-9]{2}-[0-9]$"
_INCHI_KEY = re.compile(r"[A-Z]{14}-[A-Z]{10}-[A-Z]")
_FORMULA = re.compile(r"(?:[A-Z][a-z]?|[0-9()])+")
# The library reads a shorter name as an element's symbol, so that the B of A, B and C would be boron.
SHORTEST_NAME = 3


class Molecule(NamedTuple):
    """`smiles` is canonical. `keys` are its InChIKey, and then that without stereochemistry."""

    smiles: str
    keys: tuple[str, str]
    molar_mass: float
    heavy_atoms: int
    carbons: int
    is_ionic: bool
    is_mixture: bool

    def is_like(self, other: "Molecule") -> bool:
        return self.keys[1] == other.keys[1]


class Listing(NamedTuple):
    """A compound in the index of the library chemicals."""

    name: str
    cas_number: str
    molecule: Molecule
    iupac_name: str


@guarded
def from_smiles(smiles: str) -> Molecule | None:
    from rdkit import Chem, rdBase

    # RDKit would take what follows a space for a title, and drop it.
    if not re.fullmatch(r"[!-~]+", smiles):
        return None
    with rdBase.BlockLogs():
        return _described(Chem.MolFromSmiles(smiles))


@guarded
def from_inchi(inchi: str) -> Molecule | None:
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        return _described(Chem.MolFromInchi(inchi)) if inchi.isascii() else None


def _described(structure: Any) -> Molecule | None:
    from rdkit import Chem
    from rdkit.Chem import Descriptors

    if structure is None or not (key := Chem.MolToInchiKey(structure)):
        return None
    flat = Chem.Mol(structure)
    atoms = list(structure.GetAtoms())
    Chem.RemoveStereochemistry(flat)
    return Molecule(
        smiles=Chem.MolToSmiles(structure),
        keys=(key, Chem.MolToInchiKey(flat)),
        molar_mass=round(Descriptors.MolWt(structure), 4),
        heavy_atoms=structure.GetNumHeavyAtoms(),
        carbons=sum(atom.GetSymbol() == "C" for atom in atoms),
        is_ionic=Chem.GetFormalCharge(structure) != 0 or any(map(_is_an_ion, atoms)),
        is_mixture=len(Chem.GetMolFrags(structure)) > 1,
    )


def _is_an_ion(atom: Any) -> bool:
    """Opposite charges side by side, as in a nitro group, are only a way to write a bond."""
    charge = atom.GetFormalCharge()
    return charge != 0 and not any(charge * other.GetFormalCharge() < 0 for other in atom.GetNeighbors())


@guarded
def listing_of(molecule: Molecule) -> Listing | None:
    return next(filter(None, (_search(f"InChIKey={key}") for key in molecule.keys)), None)


@guarded
def by_name(name: str) -> Listing | None:
    """Also by CAS number or InChIKey. A formula counts only where it can have no isomers."""
    if len(name) < SHORTEST_NAME or name.isdigit():
        return None
    found = _search(f"InChIKey={name}" if _INCHI_KEY.fullmatch(name) else name)
    if found and _is_formula_of(name, found) and (found.molecule.carbons > 1 or from_smiles(name)):
        return None
    return found


@guarded
def is_own_name(name: str, found: Listing) -> bool:
    """Its common or IUPAC name, its formula or an identifier, and no mere synonym."""
    if name.casefold() in (found.name.casefold(), found.iupac_name.casefold()):
        return True
    if re.fullmatch(CAS_NUMBER, name) or _INCHI_KEY.fullmatch(name) or _is_formula_of(name, found):
        return True
    return (drawn := from_smiles(name)) is not None and drawn.is_like(found.molecule)


def _is_formula_of(name: str, found: Listing) -> bool:
    from chemicals.elements import serialize_formula
    from chemicals.identifiers import search_chemical

    try:
        return bool(_FORMULA.fullmatch(name) and serialize_formula(name) == search_chemical(found.cas_number).formula)
    except (ValueError, IndexError):
        return False


def _search(text: str) -> Listing | None:
    from chemicals.identifiers import search_chemical

    try:
        found = search_chemical(text, cache=False)
    except ValueError:
        return None
    molecule = from_smiles(found.smiles) if found else None
    if not molecule:
        return None
    return Listing(found.common_name or found.iupac_name, found.CASs, molecule, found.iupac_name or "")
