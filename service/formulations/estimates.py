"""Fill what no supplier's sheet gives, from a name or with a typical value. Each estimate keeps its origin."""

from typing import TypeVar

from service.catalog.catalog import Catalog
from service.catalog.families import Typical
from service.catalog.structures import alkoxylated, surfactant_structure
from service.formulations.schema import Cosolvent, Estimate, Formulation, Surfactant
from service.wording.notices import Notice
from service.wording.terms import in_words, with_unit

Chemical = TypeVar("Chemical", Surfactant, Cosolvent)

MOLAR_MASS, HEAD_AREA, DENSITY = "molar_mass_g_per_mol", "head_area_angstrom2", "density_g_per_ml"
FROM_NAME = "from the structure in its name"
ANY_DENSITY = Typical(1.0, "as Mu 2017 takes for every chemical")
SURFACTANT = {
    MOLAR_MASS: Typical(500.0, "typical of a surfactant, since its name shows no structure"),
    HEAD_AREA: Typical(60.0, "typical: the sulfates and sulfonates of Mu 2017, Table 2, have 50 to 60"),
    DENSITY: ANY_DENSITY,
}
ALCOHOL_AREA = Typical(30.0, "typical: the butanols of Mu 2017, Table 2, have 30")
COSOLVENT = {
    MOLAR_MASS: Typical(150.0, "typical of a co-solvent, since its name shows no structure"),
    HEAD_AREA: Typical(40.0, "typical: the ethoxylated co-solvents of Mu 2017, Table 2, have 40"),
    DENSITY: ANY_DENSITY,
}
K_OIL = Typical(0.2, "typical: Mu 2017, Table 3, has 0.15 to 0.58")
K_SURFACTANT = Typical(10.0, "typical: Mu 2017, Table 3, has 7.7 to 13")
PHENOL_MOLAR_MASS = 94.11


def estimated_surfactant(surfactant: Surfactant, needed: list[str]) -> Surfactant:
    known = dict(SURFACTANT)
    if structure := surfactant_structure(surfactant.name):
        known[MOLAR_MASS] = Typical(round(structure.molar_mass, 1), FROM_NAME)
        if surfactant.family is None:
            estimate = Estimate(property="family", value=None, origin=f"{structure.family}, {FROM_NAME}")
            estimates = [*(surfactant.estimates or []), estimate]
            surfactant = surfactant.model_copy(update={"family": structure.family, "estimates": estimates})
    return with_estimates(surfactant, {name: known[name] for name in needed if name in known})


def estimated_cosolvent(cosolvent: Cosolvent, needed: list[str], catalog: Catalog) -> Cosolvent:
    known = COSOLVENT | ({HEAD_AREA: ALCOHOL_AREA} if cosolvent.family == "alcohol" else {})
    if structure := alkoxylated(cosolvent.name):
        alcohol, added = structure
        if (base := _molar_mass_of(alcohol, catalog)) is not None:
            known[MOLAR_MASS] = Typical(round(base + added, 1), FROM_NAME)
    return with_estimates(cosolvent, {name: known[name] for name in needed if name in known})


def _molar_mass_of(alcohol: str, catalog: Catalog) -> float | None:
    if alcohol == "phenol":
        return PHENOL_MOLAR_MASS
    on_file = catalog.cosolvents.get(alcohol)
    return None if on_file is None else on_file.molar_mass_g_per_mol


def with_estimates(chemical: Chemical, known: dict[str, Typical]) -> Chemical:
    """Only gaps are filled."""
    gaps = {name: typical for name, typical in known.items() if getattr(chemical, name) is None}
    if not gaps:
        return chemical
    kept = [estimate for estimate in chemical.estimates or [] if estimate.property not in gaps]
    added = [Estimate(property=name, value=value, origin=origin) for name, (value, origin, _) in gaps.items()]
    return chemical.model_copy(update={name: gaps[name].value for name in gaps} | {"estimates": kept + added})


def estimates_in_use(chemical: Surfactant | Cosolvent) -> list[Estimate]:
    """Not those whose value has since been replaced."""
    return [
        estimate
        for estimate in chemical.estimates or []
        if estimate.value is None or getattr(chemical, estimate.property, None) == estimate.value
    ]


def estimate_notices(formulation: Formulation, catalog: Catalog) -> list[Notice]:
    notices = []
    for chemical in formulation.chemicals:
        listed = [
            f"{in_words(each.property)} is {each.origin}"
            if each.value is None
            else f"{in_words(each.property)} {with_unit(each.property, each.value)} ({each.origin})"
            for each in estimates_in_use(chemical)
        ]
        if not listed:
            continue
        shelf = catalog.surfactants if isinstance(chemical, Surfactant) else catalog.cosolvents
        message = f"Estimated for {chemical.name!r}: {'; '.join(listed)}."
        if isinstance(chemical, Surfactant) and chemical.family is None:
            message += " It is taken as ionic; if it is not, give its family."
        if any(each.property == MOLAR_MASS and each.origin != FROM_NAME for each in estimates_in_use(chemical)):
            message += shelf.hint(chemical.name)
        notices.append(Notice(code="estimated", message=message))
    return notices


def allowing_estimates(formulation: Formulation) -> Formulation:
    """A fit estimates what is missing, unless it is told not to."""
    return formulation.model_copy(update={"estimate_missing": formulation.estimate_missing is not False})
