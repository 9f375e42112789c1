"""Find out which compound each component is, and fill in what a request needs and lacks."""

from collections.abc import Collection
from typing import Protocol, Self, TypeVar

import numpy as np

from service.catalog.catalog import Catalog
from service.catalog.entries import CosolventRecord, OilRecord, SurfactantRecord
from service.context import Context
from service.errors import InvalidInput
from service.lle.components import Component, Components, Identity, Source
from service.lle.lookup import molecules
from service.lle.lookup.molecules import Listing, Molecule
from service.lle.lookup.names import compound_named, is_mixture
from service.lle.lookup.pure import liquid_volume
from service.quantities import Basis
from service.store.documents import name_key
from service.wording.notices import Notice
from service.wording.terms import listed

Entry = CosolventRecord | OilRecord | SurfactantRecord

# These name a part to play. The library takes some for a compound, such as "alcohol" for ethanol.
KINDS_OF_CHEMICAL = {"oil", "brine", "salt", "surfactant", "cosurfactant", "alcohol", "solvent", "cosolvent", "solute"}
# What sets one isomer's name apart from the family's, as in o-xylene or 1-butanol.
LOCANT_CHARACTERS = "0123456789,omp"


class Fillable(Protocol):
    @property
    def bases(self) -> tuple[Basis, ...]: ...
    @property
    def lacks(self) -> str | None: ...
    def filled(self, components: Components, notices: list[Notice]) -> Self: ...


Model = TypeVar("Model", bound=Fillable)


def complete_system(
    context: Context,
    components: Components,
    model: Model,
    bases: Collection[Basis],
    temperature_k: float,
    notices: list[Notice],
) -> tuple[Components, Model]:
    """`bases` are those of the request's fractions. Only a component that lacks something, or that states an
    identifier, is looked up.
    """
    components = complete_components(context, components, {*bases, *model.bases}, temperature_k, notices, model.lacks)
    return components, model.filled(components, notices) if model.lacks else model


def lacks_anything(components: Components, model: Fillable, basis: Basis) -> bool:
    return bool(model.lacks) or any(np.isnan(components.per_mole(each)).any() for each in (basis, *model.bases))


def complete_components(
    context: Context,
    components: Components,
    bases: Collection[Basis],
    temperature_k: float,
    notices: list[Notice],
    model_lacks: str | None = None,
) -> Components:
    """A property that is not found stays missing, to be refused by what needs it."""
    gaps = {basis: np.isnan(components.per_mole(basis)) for basis in bases if basis != "mole"}
    completed, told = [], []
    for k, given in enumerate(components.each):
        component = given.model_copy(update={"identity": None}) if given.identity else given
        if model_lacks or given.has_identifier or any(gap[k] for gap in gaps.values()):
            entry = None if given.has_identifier else _catalog_entry(given.name, context.catalog())
            component = _identified(component, entry, f"components.{k}", notices)
            if model_lacks and component.identity is None:
                raise _unknown(given, entry, model_lacks, f"components.{k}")
            if "volume" in gaps and np.isnan(Components([component]).per_mole("volume")[0]):
                component = _with_volume(component, temperature_k, notices)
            told += _what_was_found(given, component)
        completed.append(component)
    if told:
        notices.append(Notice(code="looked_up", message=f"Looked up: {'; '.join(told)}."))
    return Components(completed)


def _catalog_entry(name: str, catalog: Catalog) -> Entry | None:
    return catalog.cosolvents.get(name) or catalog.oils.get(name) or catalog.surfactants.get(name)


def _identified(component: Component, entry: Entry | None, field: str, notices: list[Notice]) -> Component:
    identity: Identity | None
    if component.has_identifier:
        identity = _as_stated(component, field)
    else:
        identity = _of_entry(component.name, entry, field) if entry else _of_name(component.name, notices)
    described = identity or entry
    mass = None if described is None else described.molar_mass_g_per_mol
    changes = {"identity": identity, "molar_mass_g_per_mol": component.molar_mass_g_per_mol or mass}
    return component.model_copy(update=changes)


def _as_stated(component: Component, field: str) -> Identity:
    stated: dict[Source, Molecule] = {}
    if component.smiles:
        stated["smiles"] = _read(molecules.from_smiles(component.smiles), component.smiles, f"{field}.smiles")
    if component.inchi:
        stated["inchi"] = _read(molecules.from_inchi(component.inchi), component.inchi, f"{field}.inchi")
    listing = molecules.by_name(component.cas_number) if component.cas_number else None
    if listing:
        stated["cas_number"] = listing.molecule
    if not stated:
        message = f"The CAS number {component.cas_number} is not known here. Check it, or give the smiles."
        raise InvalidInput(message, f"{field}.cas_number", component.cas_number)
    source, molecule = next(iter(stated.items()))
    for other, theirs in stated.items():
        if not molecule.is_like(theirs):
            message = f"The {source} is {molecule.smiles}, but the {other} is {theirs.smiles}. Give only the right one."
            raise InvalidInput(message, f"{field}.{other}")
    return _identity(component.name, molecule, source, listing)


def _read(molecule: Molecule | None, text: str, field: str) -> Molecule:
    if molecule is None:
        raise InvalidInput(f"{text!r} is no molecule's structure. Check its brackets and valences.", field, text)
    return molecule


def _of_entry(name: str, entry: Entry, field: str) -> Identity | None:
    """Without a structure of its own it goes by its longer names. To the library, IBA is a plant hormone."""
    if entry.smiles:
        molecule: Molecule | None = _read(molecules.from_smiles(entry.smiles), entry.smiles, f"{field}.name")
    else:
        listings = (molecules.by_name(each) for each in (*entry.aliases, entry.name) if not each.isupper())
        molecule = next((listing.molecule for listing in listings if listing), None)
    if molecule is None:
        return None
    identity = _identity(name, molecule, "catalog")
    identity.matched_name = identity.matched_name or entry.name
    identity.is_surfactant = isinstance(entry, SurfactantRecord)
    return identity


def _of_name(name: str, notices: list[Notice]) -> Identity | None:
    """It may also be a CAS number, an InChI or a SMILES."""
    text = name.strip()
    key = name_key(name)
    if key in KINDS_OF_CHEMICAL:
        return None
    if text.startswith("InChI="):
        molecule = molecules.from_inchi(text)
        return None if molecule is None else _identity(name, molecule, "inchi")
    if named := compound_named(text):
        listing = named.listing
        theirs = name_key(named.listing.name)
        if theirs != key and theirs.lstrip(LOCANT_CHARACTERS) == key.lstrip("omp"):
            message = f"{name!r} has isomers, and was taken as {listing.name}. If it is another, name that one."
            notices.append(Notice(code="isomer_assumed", message=message))
        elif named.doubt:
            message = (
                f"{name!r} was taken as {listing.name} ({listing.molecule.smiles}), but {named.doubt}. "
                "Give its smiles or cas_number to be sure."
            )
            notices.append(Notice(code="compound_assumed", message=message))
        return _identity(name, listing.molecule, "library", listing)
    # Few abbreviations have two C's, and most that have fewer can be read as some molecule.
    molecule = molecules.from_smiles(text)
    return _identity(name, molecule, "smiles") if molecule and molecule.carbons > 1 and len(text) > 2 else None


def _identity(name: str, molecule: Molecule, source: Source, listing: Listing | None = None) -> Identity:
    listing = listing or molecules.listing_of(molecule)
    return Identity(
        component=name,
        matched_name=listing.name if listing else None,
        smiles=molecule.smiles,
        cas_number=listing.cas_number if listing else None,
        source=source,
        molar_mass_g_per_mol=molecule.molar_mass,
    )


def _unknown(component: Component, entry: Entry | None, lacked: str, field: str) -> InvalidInput:
    why = "has no structure in the catalog" if entry else "is not the name of one compound that Winsor knows"
    remedy = "Give its smiles or cas_number."
    if not entry and is_mixture(component.name):
        why, remedy = "names a polymer, a cut or a solution", "Name one compound to stand for it, or give a smiles."
    message = f"{component.name!r} {why}, so {lacked} cannot be looked up. {remedy}"
    return InvalidInput(message, f"{field}.smiles", component.name)


def _with_volume(component: Component, temperature_k: float, notices: list[Notice]) -> Component:
    cas_number = component.identity.cas_number if component.identity else None
    if cas_number is None or (volume := liquid_volume(cas_number, temperature_k)) is None:
        return component
    if volume.is_estimated:
        message = (
            f"The volume of {component.name!r} was estimated from its critical constants, and may be off by a tenth. "
            "Give its density_g_per_ml."
        )
        notices.append(Notice(code="volume_estimated", message=message))
    return component.model_copy(update={"molar_volume_ml_per_mol": volume.ml_per_mol})


def _what_was_found(given: Component, completed: Component) -> list[str]:
    identity = completed.identity
    values = []
    if identity:
        values.append(f"{identity.matched_name} ({identity.smiles})" if identity.matched_name else identity.smiles)
    if completed.molar_mass_g_per_mol != given.molar_mass_g_per_mol:
        values.append(f"{completed.molar_mass_g_per_mol:.5g} g/mol")
    if completed.molar_volume_ml_per_mol != given.molar_volume_ml_per_mol:
        values.append(f"{completed.molar_volume_ml_per_mol:.5g} mL/mol")
    return [f"for {given.name!r}, {listed(values)}"] if values else []
