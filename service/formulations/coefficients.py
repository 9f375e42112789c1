"""Find each co-solvent's partition coefficients: as given, on file in the catalog, or estimated."""

from models.microemulsion.partitioning import dwarakanath_pope
from service.catalog.catalog import Catalog
from service.catalog.entries import PartitionCoefficients
from service.errors import InvalidInput
from service.formulations.estimates import K_OIL, K_SURFACTANT, with_estimates
from service.formulations.schema import Cosolvent, Formulation
from service.wording.notices import Notice

ESTIMATE_TEMPERATURE_C = 25.0


def with_partition_coefficients(
    formulation: Formulation,
    catalog: Catalog,
    notices: list[Notice],
    missing: list[InvalidInput],
    needs_k_surfactant: bool,
) -> Formulation:
    """What cannot be found is added to `missing`."""
    cosolvents = []
    for k, cosolvent in enumerate(formulation.cosolvents):
        field = f"formulation.cosolvents.{k}"
        entry = catalog.cosolvents.get(cosolvent.name)
        on_file = entry.partition_coefficients if entry else []
        if cosolvent.k_oil is None:
            cosolvent = _with_k_oil(cosolvent, on_file, formulation, catalog, notices)
        cosolvent = _filled(cosolvent, k_oil_temperature_c=formulation.temperature_c)
        measured = [known for known in on_file if known.k_surfactant is not None]
        matches = [known for known in measured if _same_surfactants(known, formulation, catalog)]
        matches += [known for known in measured if not known.surfactants]
        if matches:
            cosolvent = _filled(cosolvent, k_surfactant=matches[0].k_surfactant)
        if formulation.estimate_missing:
            cosolvent = with_estimates(cosolvent, {"k_oil": K_OIL, "k_surfactant": K_SURFACTANT})
        if cosolvent.k_oil is None:
            known_for = "; ".join(f"{known.k_oil:g} for {known.oil}" for known in on_file if known.k_oil is not None)
            message = f"{cosolvent.name!r} needs k_oil, or both its eacn and the oil's for an estimate."
            missing.append(InvalidInput(message + (f" On file: {known_for}." if known_for else ""), f"{field}.k_oil"))
        if cosolvent.k_surfactant is None and needs_k_surfactant:
            known_for = "; ".join(f"{known.k_surfactant:g} for {' + '.join(known.surfactants)}" for known in measured)
            message = f"{cosolvent.name!r} needs k_surfactant for these surfactants."
            message += f" On file: {known_for}." if known_for else ""
            missing.append(InvalidInput(message, f"{field}.k_surfactant"))
        cosolvents.append(cosolvent)
    return formulation.model_copy(update={"cosolvents": cosolvents})


def _filled(cosolvent: Cosolvent, **values: float | None) -> Cosolvent:
    gaps = {name: value for name, value in values.items() if getattr(cosolvent, name) is None}
    return cosolvent.model_copy(update=gaps)


def _same_surfactants(known: PartitionCoefficients, formulation: Formulation, catalog: Catalog) -> bool:
    identity = catalog.surfactants.identity
    return set(map(identity, known.surfactants)) == {identity(each.name) for each in formulation.surfactants}


def _with_k_oil(
    cosolvent: Cosolvent,
    on_file: list[PartitionCoefficients],
    formulation: Formulation,
    catalog: Catalog,
    notices: list[Notice],
) -> Cosolvent:
    """In order: on file for this oil, on file for any oil, estimated from the EACNs, on file for these surfactants."""

    def taking(known: PartitionCoefficients) -> Cosolvent:
        return _filled(cosolvent, k_oil=known.k_oil, k_oil_temperature_c=known.temperature_c)

    oil = formulation.oil
    subject = f"The oil-brine partition coefficient of {cosolvent.name!r}"
    on_file = [known for known in on_file if known.k_oil is not None and formulation.partitioning == "fixed"]
    own_oil = catalog.oils.identity(oil.name) if oil and oil.name else None
    if matches := [known for known in on_file if known.oil and catalog.oils.identity(known.oil) == own_oil]:
        if not matches[0].surfactants:
            message = f"{subject} is {matches[0].k_oil:g}. Source: {matches[0].source}"
            notices.append(Notice(code="catalog_k_oil", message=message))
        return taking(matches[0])
    if general := [known for known in on_file if known.oil is None]:
        return taking(general[0])
    if oil and oil.eacn is not None and cosolvent.eacn is not None:
        estimate = dwarakanath_pope(cosolvent.eacn, oil.eacn)
        message = f"{subject} is estimated as {estimate:.3g} at 25 °C from the Dwarakanath-Pope correlation."
        notices.append(Notice(code="estimated_k_oil", message=message))
        estimated = cosolvent.model_copy(update={"k_oil": estimate, "k_oil_eacn": oil.eacn})
        return _filled(estimated, k_oil_temperature_c=ESTIMATE_TEMPERATURE_C)
    if oil is None and (used := [known for known in on_file if _same_surfactants(known, formulation, catalog)]):
        message = f"{subject} is the {used[0].k_oil:g} on file for {used[0].oil!r}, since no oil is named."
        notices.append(Notice(code="assumed_k_oil", message=message))
        return taking(used[0])
    return cosolvent
