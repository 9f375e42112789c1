"""Find the fields of a formulation that can have no effect, whatever it is asked.

A value that is the default, or the catalog's own, is not the caller's mistake: fits and designs write those out.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pydantic import BaseModel

from service.catalog.catalog import Catalog
from service.catalog.families import NONIONIC
from service.catalog.properties import HldProperties
from service.formulations.crude import ACID_NUMBER
from service.formulations.optimum import CURVATURE, SALINITY_COEFFICIENT
from service.formulations.schema import Formulation, HandModel, HldNacModel, Oil
from service.wording.notices import Notice

FIXED_COEFFICIENTS = ("k_oil", "k_oil_temperature_c", "k_oil_eacn", "k_oil_enthalpy_kj_per_mol", "k_surfactant", "eacn")
OWN_RATIO, MOLAR_MASS, DENSITY = "optimum_solubilization_ratio", "molar_mass_g_per_mol", "density_g_per_ml"


class Part(NamedTuple):
    """A piece of the formulation as it was sent, with its path and its entry in the catalog."""

    path: str
    sent: BaseModel
    on_file: BaseModel | None = None

    def chosen(self, *names: str) -> list[str]:
        fields = type(self.sent).model_fields
        return [
            self.path + name
            for name in names
            if getattr(self.sent, name) not in (fields[name].default, getattr(self.on_file, name, None))
        ]


class Unused(NamedTuple):
    paths: list[str]
    reason: str


def unused_field_notices(sent: Formulation, completed: Formulation, catalog: Catalog) -> list[Notice]:
    surfactants = [
        Part(f"surfactants.{k}.", each, catalog.surfactants.get(each.name)) for k, each in enumerate(sent.surfactants)
    ]
    cosolvents = [
        Part(f"cosolvents.{k}.", each, catalog.cosolvents.get(each.name)) for k, each in enumerate(sent.cosolvents)
    ]
    if isinstance(sent.model, HandModel):
        found = list(_with_hand(sent, sent.model, surfactants, cosolvents))
    else:
        found = [*_in_hld(sent.model, completed, surfactants), *_in_ratio(sent.model, surfactants, cosolvents)]
        found.append(Unused(_chosen(cosolvents, "binodal_height_slopes"), "only Hand's model has binodal heights"))
    found += _in_partitioning(sent, cosolvents)
    found += _in_oil(sent.oil, bool(sent.soap or sent.alkali), catalog) if sent.oil else []
    if sent.effective_salinity and not sent.effective_salinity.temperature_slope_per_k:
        slopes = Part("effective_salinity.", sent.effective_salinity)
        found.append(Unused(slopes.chosen("reference_temperature_c"), "there is no temperature_slope_per_k"))
    notices = [no_effect([f"formulation.{path}" for path in paths], reason) for paths, reason in found if paths]
    return notices + _counted_twice(completed)


def no_effect(fields: list[str], reason: str) -> Notice:
    verb = "has" if len(fields) == 1 else "have"
    return Notice(code="no_effect", message=f"{', '.join(fields)} {verb} no effect: {reason}.")


def _chosen(parts: list[Part], *names: str) -> list[str]:
    return [path for part in parts for path in part.chosen(*names)]


def _with_hand(
    sent: Formulation, model: HandModel, surfactants: list[Part], cosolvents: list[Part]
) -> Iterator[Unused]:
    paths = _chosen(surfactants, *HldProperties.model_fields, OWN_RATIO, "head_area_angstrom2")
    paths += [] if sent.slopes.calcium_slope else _chosen(surfactants, MOLAR_MASS, "family")
    paths += _chosen(cosolvents, "hld_per_wt_pct", "ratio_slope_per_wt_pct", "head_area_angstrom2", MOLAR_MASS)
    yield Unused(paths, "Hand's model has no HLD and no film area")
    in_corners = (model.left_plait_point, model.right_plait_point) == (0.0, 1.0)
    if in_corners and model.tie_line_exponent not in (None, -1.0 / model.binodal_exponent):
        yield Unused(["model.tie_line_exponent"], "with the plait points in the corners, every tie line ends there")


def _in_hld(model: HldNacModel, completed: Formulation, surfactants: list[Part]) -> Iterator[Unused]:
    whole = Part("model.", model)
    ionics = [
        part for part, each in zip(surfactants, completed.surfactants, strict=True) if each.family not in NONIONIC
    ]
    yield Unused(
        _chosen([*ionics, whole] if ionics == surfactants else ionics, SALINITY_COEFFICIENT),
        "HLD is in ln S unless the surfactant's family is ethoxylate or alkyl_polyglucoside",
    )
    for name in HldProperties.model_fields:
        if (shared := getattr(model, name)) is not None:
            overridden = [part for part in surfactants if getattr(part.sent, name) != shared]
            yield Unused(_chosen(overridden, name), f"the model's {name} applies to every surfactant")
    if model.optimum_salinity is not None:
        paths = whole.chosen("alcohol_term", CURVATURE)
        paths += _chosen(surfactants, CURVATURE) if len(surfactants) == 1 else []
        yield Unused(paths, "HLD is measured from optimum_salinity, not predicted")
    if model.type_i_lobe or model.type_ii_lobe:
        yield Unused(whole.chosen("catastrophic_inversion"), "a lobe selects the Khorsandi-Johns flash")


def _in_ratio(model: HldNacModel, surfactants: list[Part], cosolvents: list[Part]) -> Iterator[Unused]:
    if model.characteristic_length_angstrom is not None:
        paths = Part("model.", model).chosen("ratio_slopes")
        paths += _chosen(surfactants, OWN_RATIO) + _chosen(cosolvents, "ratio_slope_per_wt_pct")
        yield Unused(paths, "characteristic_length_angstrom is held in place of the optimum ratio")
    elif len(surfactants) == 1:
        yield Unused(_chosen(surfactants, OWN_RATIO), "it only moves the model's ratio between blends")


def _in_partitioning(sent: Formulation, cosolvents: list[Part]) -> Iterator[Unused]:
    unused = [] if sent.has_fixed_coefficients else list(FIXED_COEFFICIENTS)
    unused += [] if sent.partitioning == "prouvost" else ["prouvost"]
    yield Unused(_chosen(cosolvents, *unused), f"partitioning is {sent.partitioning}")
    if not sent.cosolvents:
        yield Unused(Part("", sent).chosen("partitioning"), "there is no co-solvent")
    elif sent.has_fixed_coefficients:
        # An estimate that was written out has its k_oil_eacn.
        pairs = zip(cosolvents, sent.cosolvents, strict=True)
        measured = [part for part, each in pairs if each.k_oil is not None and each.k_oil_eacn is None]
        paths = _chosen(measured, "eacn") + (Part("", sent).chosen("partitioning") if measured == cosolvents else [])
        yield Unused(paths, "k_oil is given, so it is not estimated")


def _in_oil(oil: Oil, has_soap: bool, catalog: Catalog) -> Iterator[Unused]:
    whole = Part("oil.", oil, catalog.oils.get(oil.name))
    if oil.gas_oil_ratio_sm3_per_sm3 is None:
        yield Unused(whole.chosen(MOLAR_MASS, "gas_eacn"), "the oil holds no gas")
    if not has_soap:
        yield Unused(whole.chosen(ACID_NUMBER), "the formulation has no soap")
    if not oil.blend:
        yield Unused(whole.chosen("blend_basis"), "the oil is no blend")
    parts = [Part(f"oil.blend.{k}.", each, catalog.oils.get(each.name)) for k, each in enumerate(oil.blend)]
    unneeded = {"mole": [MOLAR_MASS, DENSITY], "mass": [DENSITY], "volume": []}[oil.blend_basis]
    yield Unused(_chosen(parts, *unneeded), f"blend_basis is {oil.blend_basis}")
    yield Unused(_chosen(parts, ACID_NUMBER), "only the whole oil's acid number makes soap")


def _counted_twice(formulation: Formulation) -> list[Notice]:
    model = formulation.model
    pairs = []
    if not isinstance(model, HldNacModel):
        return []
    holders: list[HldProperties] = [model, *formulation.surfactants]
    if formulation.slopes.temperature_slope_per_k and any(each.temperature_coefficient_per_k for each in holders):
        pairs.append("temperature_slope_per_k and temperature_coefficient_per_k")
    pairs += [
        f"salinity_slope and hld_per_wt_pct of {each.name!r}"
        for each in formulation.cosolvents
        if each.salinity_slope and each.hld_per_wt_pct
    ]
    return [Notice(code="counted_twice", message=f"{pair} describe one effect, and both apply.") for pair in pairs]
