"""Fill a formulation's gaps from the catalog, so that it stands alone. Nothing is estimated unasked."""

from typing import Any, Literal, TypeAlias, TypeVar

from pydantic import BaseModel

from service.catalog.catalog import Catalog, Shelf
from service.catalog.properties import CosolventProperties, OilProperties, SurfactantProperties
from service.errors import InvalidInput, MissingValues
from service.formulations.coefficients import with_partition_coefficients
from service.formulations.crude import crude_lacks, crude_notices, with_typical_soap
from service.formulations.estimates import estimate_notices, estimated_cosolvent, estimated_surfactant
from service.formulations.optimum import prediction_lacks
from service.formulations.schema import (
    NEEDED_BY_HAND,
    Dose,
    Formulation,
    HldNacModel,
    Oil,
)
from service.formulations.undetermined import undetermined_notices
from service.store.documents import name_key
from service.wording.notices import Notice

Described = TypeVar("Described", bound=BaseModel)
Dosed = TypeVar("Dosed", bound=Dose)

# Compositions and batch columns use these names beside the chemicals' own.
RESERVED_NAMES = {name_key(name) for name in ("brine", "oil", "salinity", "temperature_c", "pressure_mpa", "eacn")}
# In g/mL. API gravity is relative to it.
WATER_AT_60_F = 0.99902

# `hld` needs no sizes. A `fit` may still find a missing K^S, and a `campaign` the soap's optimum.
Purpose: TypeAlias = Literal["flash", "fit", "campaign", "hld"]


def complete(formulation: Formulation, catalog: Catalog, notices: list[Notice], purpose: Purpose) -> Formulation:
    """Everything that is still missing is asked for in one error."""
    _check_names(formulation)
    needs_volumes = purpose != "hld" or formulation.salinity_follows_volumes
    needed = ["density_g_per_ml"] if needs_volumes else []
    if purpose != "hld" and isinstance(formulation.model, HldNacModel):
        needed += ["molar_mass_g_per_mol", "head_area_angstrom2"]
    of_surfactants = list(needed)
    if purpose == "hld" and (formulation.soap or len(formulation.surfactants) > 1):
        of_surfactants.append("molar_mass_g_per_mol")
    if formulation.soap and not needs_volumes:
        of_surfactants.append("density_g_per_ml")
    of_cosolvents = needed + (["prouvost"] if needs_volumes and formulation.partitioning == "prouvost" else [])
    surfactants = [
        _active(_from_shelf(each, SurfactantProperties, catalog.surfactants)) for each in formulation.surfactants
    ]
    cosolvents = [
        _active(_from_shelf(each, CosolventProperties, catalog.cosolvents)) for each in formulation.cosolvents
    ]
    if formulation.estimate_missing:
        surfactants = [estimated_surfactant(each, of_surfactants) for each in surfactants]
        cosolvents = [estimated_cosolvent(each, of_cosolvents, catalog) for each in cosolvents]
    oil = None if formulation.oil is None else complete_oil(formulation.oil, catalog)
    soap = formulation.soap
    if soap and formulation.estimate_missing:
        soap = with_typical_soap(soap, notices)
    completed = formulation.model_copy(
        update={"oil": oil, "soap": soap, "surfactants": surfactants, "cosolvents": cosolvents}
    )

    missing: list[InvalidInput] = []
    for k, surfactant in enumerate(surfactants):
        missing += _lacks(surfactant, catalog.surfactants, of_surfactants, f"formulation.surfactants.{k}")
    for k, cosolvent in enumerate(cosolvents):
        missing += _lacks(cosolvent, catalog.cosolvents, of_cosolvents, f"formulation.cosolvents.{k}")
    if needs_volumes and formulation.has_fixed_coefficients:
        completed = with_partition_coefficients(
            completed, catalog, notices, missing, needs_k_surfactant=purpose != "fit"
        )
    if missing and not formulation.estimate_missing:
        missing[-1].message += " Or set the formulation's estimate_missing."
    missing += crude_lacks(completed, is_fitted=purpose == "campaign")
    if purpose == "flash":
        missing += _model_lacks(completed)
    if missing:
        raise MissingValues(missing)
    notices += estimate_notices(completed, catalog) + _oil_notices(completed, catalog) + crude_notices(completed)
    # A new fit may be about to determine them.
    if purpose in ("flash", "hld"):
        notices += undetermined_notices(completed)
    return completed


def _active(chemical: Dosed) -> Dosed:
    return chemical.model_copy(update={"wt_pct": chemical.active_wt_pct, "active_pct": None})


def _model_lacks(formulation: Formulation) -> list[InvalidInput]:
    model = formulation.model
    lacking = {}
    if not isinstance(model, HldNacModel):
        lacking = {name: "" for name in NEEDED_BY_HAND if getattr(model, name) is None}
    else:
        if model.length_angstrom is None:
            lacking["length_angstrom"] = ""
        if model.optimum_solubilization_ratio is None and model.characteristic_length_angstrom is None:
            lacking["optimum_solubilization_ratio"] = " or characteristic_length_angstrom"
    missing = [
        InvalidInput(f"The {model.type} model needs {name}{otherwise}.", f"formulation.model.{name}")
        for name, otherwise in lacking.items()
    ]
    if isinstance(model, HldNacModel) and model.optimum_salinity is None:
        missing += prediction_lacks(formulation, model)
    return missing


def _oil_notices(formulation: Formulation, catalog: Catalog) -> list[Notice]:
    oil = formulation.oil
    model = formulation.model
    notices = []
    on_file = catalog.oils.get(oil.name) if oil else None
    if oil and on_file and on_file.eacn not in (None, oil.eacn):
        message = f"The oil's EACN is {oil.eacn:g}, in place of the catalog's {on_file.eacn:g} for {on_file.name!r}."
        notices.append(Notice(code="overrides_catalog", message=message))
    measured_with = model.optimum_oil if isinstance(model, HldNacModel) and model.optimum_eacn is None else None
    own_name = "" if oil is None or oil.name is None else oil.name
    if measured_with and catalog.oils.identity(measured_with) != catalog.oils.identity(own_name):
        message = (
            f"The optimum was measured with {measured_with!r}, and does not move with the oil until that oil's EACN is "
            "given as optimum_eacn. A salinity scan with a known oil measures it."
        )
        notices.append(Notice(code="optimum_held", message=message))
    return notices


def _check_names(formulation: Formulation) -> None:
    taken = RESERVED_NAMES | ({"soap"} if formulation.soap else set())
    groups: dict[str, list[Any]] = {
        "surfactants": formulation.surfactants,
        "cosolvents": formulation.cosolvents,
    }
    for group, chemicals in groups.items():
        for k, chemical in enumerate(chemicals):
            if name_key(chemical.name) in taken:
                message = f"The name {chemical.name!r} is already in use. Give each chemical its own."
                raise InvalidInput(message, f"formulation.{group}.{k}.name", chemical.name)
            taken.add(name_key(chemical.name))
        taken.add("surfactant")


def described(
    chemical: Described, properties: type[BaseModel], shelf: Shelf[Any], needed: list[str], field: str
) -> Described:
    """Fill the gaps in `properties` from the shelf, and refuse a chemical that still lacks a `needed` one."""
    chemical = _from_shelf(chemical, properties, shelf)
    if missing := _lacks(chemical, shelf, needed, field):
        raise missing[0]
    return chemical


def _from_shelf(chemical: Described, properties: type[BaseModel], shelf: Shelf[Any]) -> Described:
    if (entry := shelf.get(getattr(chemical, "name", None))) is None:
        return chemical
    gaps = {name: getattr(entry, name) for name in properties.model_fields if getattr(chemical, name) is None}
    return chemical.model_copy(update=gaps)


def _lacks(chemical: BaseModel, shelf: Shelf[Any], needed: list[str], field: str) -> list[InvalidInput]:
    if not (missing := [name for name in needed if getattr(chemical, name) is None]):
        return []
    label: str | None = getattr(chemical, "name", None)
    subject, hint = (repr(label), shelf.hint(label)) if label else ("This oil", "")
    return [InvalidInput(f"{subject} needs {', '.join(missing)}.{hint}", f"{field}.{missing[0]}", label)]


def complete_oil(oil: Oil, catalog: Catalog) -> Oil:
    if not oil.blend:
        # A named crude needs no EACN until something depends on it.
        return described(oil, OilProperties, catalog.oils, [] if oil.name else ["eacn"], "formulation.oil")
    if oil.eacn is not None:
        raise InvalidInput("Give the oil's eacn or its blend, not both.", "formulation.oil.eacn", oil.eacn)
    if abs((total := sum(part.fraction for part in oil.blend)) - 1.0) > 1e-3:
        raise InvalidInput(f"The blend's fractions sum to {total:g}, not 1.", "formulation.oil.blend", total)
    needed = {
        "mole": [],
        "mass": ["molar_mass_g_per_mol"],
        "volume": ["molar_mass_g_per_mol", "density_g_per_ml"],
    }
    moles = eacn = 0.0
    for k, part in enumerate(oil.blend):
        part = described(
            part,
            OilProperties,
            catalog.oils,
            ["eacn", *needed[oil.blend_basis]],
            f"formulation.oil.blend.{k}",
        )
        amount = part.fraction * (part.density_g_per_ml or 1.0) if oil.blend_basis == "volume" else part.fraction
        amount /= 1.0 if oil.blend_basis == "mole" else part.molar_mass_g_per_mol or 1.0
        moles = moles + amount
        eacn = eacn + amount * (part.eacn or 0.0)
    return oil.model_copy(update={"eacn": eacn / moles, "blend": [], "blend_basis": "mole"})


def dead_oil_density(completed: Formulation, catalog: Catalog) -> float | None:
    """In g/mL: the oil's own, or else that of the catalog's API gravity."""
    if completed.oil is None:
        return None
    entry = catalog.oils.get(completed.oil.name)
    if completed.oil.density_g_per_ml is None and entry is not None and entry.api_gravity is not None:
        return WATER_AT_60_F * 141.5 / (131.5 + entry.api_gravity)
    return completed.oil.density_g_per_ml
