"""Say which values a scan fit holds, where each came from, and what the fitted length rests on."""

from collections.abc import Collection

from service.catalog.families import NONIONIC
from service.fitting.optimum import SIZES
from service.fitting.scan.problem import HAND_HEIGHTS, HAND_SALINITIES
from service.formulations.estimates import estimates_in_use
from service.formulations.optimum import SALINITY_COEFFICIENT, typical_value
from service.formulations.schema import Formulation, HldNacModel
from service.paths import parse_path, value_at
from service.wording.notices import Notice
from service.wording.terms import BINODAL_HEIGHTS, in_words, with_unit

MODEL_VALUES = {
    "hld_nac": (
        "optimum_salinity",
        "optimum_solubilization_ratio",
        "characteristic_length_angstrom",
        "length_angstrom",
    ),
    "hand": (*HAND_SALINITIES, *HAND_HEIGHTS),
}


def held_notices(sent: Formulation, completed: Formulation, free: Collection[str], origin: str) -> list[Notice]:
    """`origin` says where `sent` came from."""
    model = completed.model
    is_free = {*free, *SIZES} if set(SIZES) & set(free) else set(free)
    held = [
        f"{_in_words(name)} {with_unit(name, value, 5, completed.salinity_unit)}, from {origin}"
        for name in MODEL_VALUES[model.type]
        if name not in is_free and (value := value_at(model, parse_path(name))) is not None
    ]
    pairs = zip(sent.cosolvents, completed.cosolvents, strict=True) if completed.has_fixed_coefficients else ()
    for k, (given, cosolvent) in enumerate(pairs):
        estimated = {estimate.property for estimate in estimates_in_use(cosolvent)}
        for name in ("k_oil", "k_surfactant"):
            if (value := getattr(cosolvent, name)) is not None and not {name, f"{name}.{k}"} & is_free:
                source = origin if getattr(given, name) is not None else "the catalog"
                is_estimate = name in estimated or (
                    name == "k_oil" and given.k_oil is None and cosolvent.k_oil_eacn is not None
                )
                held.append(
                    f"{in_words(name)} of {cosolvent.name!r} {value:.3g}, "
                    f"from {'an estimate' if is_estimate else source}"
                )
    notices = [Notice(code="parameters_held", message=f"Held, not fitted: {'; '.join(held)}.")] if held else []
    return notices + (_length_notices(completed, model, "length_angstrom" in free) if model.type == "hld_nac" else [])


def _in_words(name: str) -> str:
    field, _, position = name.partition(".")
    return f"{in_words(field)} {BINODAL_HEIGHTS[int(position)]}" if position else in_words(field)


def _length_notices(formulation: Formulation, model: HldNacModel, is_fitted: bool) -> list[Notice]:
    notices = []
    if any(estimates_in_use(chemical) for chemical in formulation.chemicals):
        message = "A scan measures only the product of the length L and the film's area, which rests on estimates. " + (
            "So L is no better than they are: use it only with them. S*, σ* and the curves hardly depend on them."
            if is_fitted
            else "With L held, an error in them distorts the fit. Fit L too."
        )
        notices.append(
            Notice(code="length_rests_on_estimates", level="assumption" if is_fitted else "doubt", message=message)
        )
    for surfactant in formulation.surfactants:
        typical = typical_value(formulation, model, surfactant, SALINITY_COEFFICIENT)
        if typical and surfactant.family in NONIONIC:
            message = (
                f"The salinity coefficient b of {surfactant.name!r} is its family's typical {typical.value:g} "
                f"({typical.source}). A scan measures only L/b, so L is no better than that b."
            )
            notices.append(Notice(code="typical_value", message=message))
    return notices
