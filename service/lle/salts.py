"""Which components are salts, and the doubt of a model that takes one for a liquid."""

import re
from collections.abc import Iterable

from service.lle.components import Component
from service.wording.notices import Notice
from service.wording.terms import listed

_METAL = "(?:Li|Na|K|Rb|Cs|Mg|Ca|Sr|Ba|Al|Mn|Fe|Ni|Cu|Zn)"
_SALT_NAME = re.compile(
    r"salt$|(?:mono|di|tri|tetra)?(?:lithium|sodium|potassium|rubidium|ca?esium|magnesium|calcium|strontium|barium"
    r"|alumini?um|manganese|iron|nickel|copper|zinc|ammonium)\b"
)
_SALT_FORMULA = re.compile(rf"(?:{_METAL}|\(?NH4\)?)\d?(?:[HCNOSPFI()\d]|Cl|Br)+")
_SALT_INCHI = re.compile(rf"InChI=1S?/(?=[^/]*\.)(?:[^/]*\.)?\d*(?:{_METAL}|H3N)[./]")
_SALT_SMILES = re.compile(rf"\[(?:{_METAL}|NH4)\+")


def is_salt(component: Component) -> bool:
    """Of a metal or of ammonium. An ionic liquid is none: it is a liquid, and may well split from water."""
    if smiles := component.identity.smiles if component.identity else component.smiles:
        return bool(_SALT_SMILES.search(smiles))
    if component.inchi:
        return bool(_SALT_INCHI.match(component.inchi))
    return bool(_SALT_NAME.match(component.name.casefold()) or _SALT_FORMULA.fullmatch(component.name))


def salt_notices(model_type: str, components: Iterable[Component]) -> list[Notice]:
    salts = [each.name for each in components if is_salt(each) and each.role != "surfactant"]
    if not salts or model_type not in ("nrtl", "uniquac"):
        return []
    message = (
        f"{model_type.upper()} treats {listed(salts)} as a molecular liquid, with no ions and no solid. "
        "Use the fit only among the measured compositions, and not for brine alone."
    )
    return [Notice(code="salt_as_liquid", message=message)]
