"""From an analysis's names and numbers to the milligrams of each ion."""

from collections.abc import Mapping
from typing import Literal, TypeAlias

from models.brine.ions import IONS, MG_OF_CACO3_PER_MEQ
from service.brine.symbols import CACO3, TOTALS, WEIGHED_AS, Constituent, constituent_named, is_not_salt, misspelt_ion
from service.wording.notices import Notice
from service.wording.terms import plural

IonUnit: TypeAlias = Literal[
    "mg_per_l", "mg_per_kg", "meq_per_l", "mmol_per_l", "mol_per_l", "mmol_per_kg", "mol_per_kg"
]
MILLIMOLES = {"mmol_per_l": 1.0, "mol_per_l": 1000.0, "mmol_per_kg": 1.0, "mol_per_kg": 1000.0}
PER_KG_OF_WATER = ("mmol_per_kg", "mol_per_kg")

# Unknown names may be left out while they are this share of the known ions together.
MINOR_SHARE = 0.01
# Over this share of the hardness, and of all the ions, they would matter if they were hardness themselves.
NOTABLE_OF_HARDNESS, NOTABLE_OF_ALL = 0.1, 0.002


def milligrams(constituent: Constituent, amount: float, unit: IonUnit) -> float:
    """Of the ion that it is counted in, per litre or kilogram as the unit has it."""
    ion = IONS[constituent.ion]
    weighed_as = constituent.weighed_as
    if unit == "meq_per_l":
        return amount / ion.meq_per_mg
    if unit in MILLIMOLES:
        millimoles = amount * MILLIMOLES[unit]
        return 2.0 * millimoles / ion.meq_per_mg if weighed_as == CACO3 else millimoles * ion.molar_mass
    if weighed_as == CACO3:
        return amount / MG_OF_CACO3_PER_MEQ / ion.meq_per_mg
    return amount if weighed_as is None else amount * ion.molar_mass / WEIGHED_AS[weighed_as][0]


def with_totals_shared_out(mg: Mapping[str, float], notices: list[Notice]) -> dict[str, float]:
    """A total, such as Na + K or alkalinity, adds only what its listed ions leave of it."""
    ions = {name: amount for name, amount in mg.items() if name in IONS}
    for name, total in TOTALS.items():
        if name not in mg:
            continue
        meq = mg[name] * IONS[total.counts_as[0]].meq_per_mg
        listed = sum(ions.get(part, 0.0) * IONS[part].meq_per_mg for part in total.parts)
        unlisted = [ion for ion in total.counts_as if not ions.get(ion)]
        if unlisted and meq >= listed:
            ions[unlisted[0]] = (meq - listed) / IONS[unlisted[0]].meq_per_mg
        else:
            message = (
                f"The brine's {name} has no effect: its ions are listed too, and give {listed:.4g} meq "
                f"against its {meq:.4g}."
            )
            notices.append(Notice(code="no_effect", message=message))
    return ions


def left_out(amounts: Mapping[str, float]) -> list[Notice]:
    """Says which names are not counted. If they are too much to leave out, one ValueError names them all."""
    named = {text: constituent_named(text) for text in amounts}
    not_salt = [text for text in amounts if named[text] is None and is_not_salt(text)]
    unknown = [text for text in amounts if named[text] is None and text not in not_salt]
    known = [(found, amounts[text]) for text, found in named.items() if found]
    all_ions = sum(amount for _, amount in known)
    hardness = sum(amount for found, amount in known if IONS[found.ion].charge == 2)
    missed = sum(amounts[text] for text in unknown)
    meant = {text: ion for text in unknown if (ion := misspelt_ion(text))}
    if meant or missed > MINOR_SHARE * all_ions:
        hints = "".join(f" Is {text[:40]!r} {ion}?" for text, ion in meant.items())
        raise ValueError(
            f"Unknown {plural('ion', len(unknown))} {_listed(unknown)}.{hints} Rename or remove what is not a trace. "
            f"The ions are {', '.join(ion.symbol for ion in IONS.values())} and Na+K."
        )
    if not_salt and not known:
        raise ValueError(f"Unknown ion {_listed(not_salt)}. List the ions, or give a salinity in place of the brine.")
    notices = []
    if not_salt:
        notices.append(Notice(code="ions_left_out", message=f"Left out, as they are no ions: {_listed(not_salt)}."))
    if unknown:
        share = missed / all_ions if missed else 0.0
        message = f"Left out, as unknown and only {100 * share:.2g} % of the ions: {_listed(unknown)}."
        if share > NOTABLE_OF_ALL and missed > NOTABLE_OF_HARDNESS * hardness:
            message += " If any is a divalent cation, the hardness is too low: list it as Ca."
            notices.append(Notice(code="ions_left_out", message=message, level="doubt"))
        else:
            notices.append(Notice(code="ions_left_out", message=message))
    return notices


def _listed(names: list[str]) -> str:
    return ", ".join(repr(name[:40]) for name in names)
