"""The components of a liquid-liquid system, and conversions between mole, mass and volume fractions."""

from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple, TypeAlias

import numpy as np
from pydantic import Field

from models.arrays import Floats
from models.lle.records import MAX_COMPONENTS
from service.errors import InvalidInput, suggestions
from service.lle.lookup.molecules import CAS_NUMBER, Molecule, from_smiles
from service.quantities import Basis
from service.schema import Density, MolarMass, Name, Schema, Smiles, Text, between
from service.store.documents import name_key

Role: TypeAlias = Literal["oil", "water", "surfactant"]
Source: TypeAlias = Literal["smiles", "inchi", "cas_number", "catalog", "library"]

ROLES: tuple[Role, ...] = ("oil", "water", "surfactant")
MAX_PAIRS = MAX_COMPONENTS * (MAX_COMPONENTS - 1) // 2


class Roles(NamedTuple):
    """The index of the component in each role. For a role that none has, it is the number of components."""

    oil: int
    water: int
    surfactant: int


class Identity(Schema):
    """The compound that a component was taken to be."""

    component: Name
    matched_name: Text | None = None
    """Null, as `cas_number` is, for a structure that the library does not list."""
    smiles: Text
    cas_number: Name | None = None
    source: Source
    """What it was matched by: a structure or number that was given, or its name in the catalog or the library."""
    molar_mass_g_per_mol: float
    is_surfactant: bool = False
    """Whether the catalog lists it as one."""


class Component(Schema):
    """A property that the model or the fractions' basis needs, and that is not given, is looked up offline."""

    name: Name
    """For a look-up: a name in the catalog, a common or systematic name, a CAS number, a SMILES or an InChI."""
    smiles: Smiles | None = None
    """This and the next two say which compound it is, whatever its name."""
    inchi: Text | None = None
    cas_number: Annotated[str, Field(pattern=CAS_NUMBER)] | None = None
    role: Role | None = None
    """For ionic terms and the local search. The default follows the name, or else the order oil, water, surfactant."""
    molar_mass_g_per_mol: MolarMass | None = None
    density_g_per_ml: Density | None = None
    molar_volume_ml_per_mol: Annotated[float, between(1, 1e6)] | None = None
    """The default is molar mass over density."""
    identity: Identity | None = None
    """In a fit's reply: what was looked up. In a request it is ignored."""

    @property
    def has_identifier(self) -> bool:
        return bool(self.smiles or self.inchi or self.cas_number)

    @property
    def is_surfactant(self) -> bool:
        return bool(self.identity and self.identity.is_surfactant)

    @property
    def molecule(self) -> Molecule:
        """Of a component that has been identified."""
        molecule = from_smiles(self.identity.smiles) if self.identity else None
        assert molecule is not None
        return molecule


@dataclass(frozen=True)
class Components:
    each: list[Component]

    def __len__(self) -> int:
        return len(self.each)

    @property
    def names(self) -> list[str]:
        return [part.name for part in self.each]

    @property
    def identities(self) -> list[Identity]:
        return [part.identity for part in self.each if part.identity]

    def index_of(self, name: str, field: str) -> int:
        exact = [k for k, own in enumerate(self.names) if own == name]
        found = exact or [k for k, own in enumerate(self.names) if name_key(own) == name_key(name)]
        if not found:
            hint = suggestions(name, self.names) or f" Choose from {', '.join(self.names)}."
            raise InvalidInput(f"No component is named {name!r}.{hint}", field, name)
        if len(found) > 1:
            raise InvalidInput(f"Two components are named {name!r}. Give each its own name.", "components", name)
        return found[0]

    def pair_named(self, first: str, second: str, field: str) -> tuple[int, int]:
        i, j = self.index_of(first, field), self.index_of(second, field)
        if i == j:
            raise InvalidInput(f"A pair needs two components, and this has {first!r} twice.", field, first)
        return i, j

    def pair_label(self, i: int, j: int) -> str:
        return f"{self.each[i].name} + {self.each[j].name}"

    def stated_roles(self) -> list[str]:
        """Each component's role, or else its name, which may be that of a role."""
        names = ["water" if name.casefold() == "brine" else name.casefold() for name in self.names]
        return [part.role or name for part, name in zip(self.each, names, strict=True)]

    def roles(self) -> Roles:
        """The roles that no component states go to the other components, in order."""
        stated = self.stated_roles()
        for role in ROLES:
            if stated.count(role) > 1:
                raise InvalidInput(f"Only one component can be the {role}.", "components", role)
        spare = (index for index, role in enumerate(stated) if role not in ROLES)
        return Roles(*(stated.index(role) if role in stated else next(spare, len(self)) for role in ROLES))

    @property
    def has_oil_and_water(self) -> bool:
        roles = self.roles()
        return roles.oil < len(self) and roles.water < len(self)

    def per_mole(self, basis: Basis) -> Floats:
        """Grams or mL in a mole of each component; NaN where that is not known."""
        if basis == "mole":
            return np.ones(len(self))
        mass: Floats = np.array([part.molar_mass_g_per_mol for part in self.each], dtype=float)
        if basis == "mass":
            return mass
        volume, density = np.array(
            [(part.molar_volume_ml_per_mol, part.density_g_per_ml) for part in self.each], dtype=float
        ).T
        return np.array(np.where(np.isnan(volume), mass / density, volume), dtype=float)

    def required(self, basis: Basis, purpose: str) -> Floats:
        amounts = self.per_mole(basis)
        is_missing = np.isnan(amounts)
        if is_missing.any():
            index = int(is_missing.argmax())
            needed = "molar_mass_g_per_mol" if basis == "mass" else "molar_volume_ml_per_mol"
            otherwise = "" if basis == "mass" else ", or its molar mass and density"
            raise InvalidInput(
                f"{purpose} needs {needed} of {self.each[index].name!r}{otherwise}. "
                "None was found by its name, or by any smiles or cas_number.",
                f"components.{index}.{needed}",
            )
        return amounts

    def mole_fractions(self, feeds: Floats, basis: Basis) -> Floats:
        moles = feeds / self.required(basis, f"A feed by {basis}")
        return np.array(moles / moles.sum(axis=1, keepdims=True))
