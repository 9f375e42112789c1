"""What to know before making up a rack."""

from collections.abc import Sequence

from models.brine.ions import IONS, Brine
from models.brine.lab_salts import HARD_SALTS, SALTS
from service.formulations.checks.unused_fields import no_effect
from service.formulations.schema import Formulation
from service.microemulsion.rack.contents import Contents
from service.microemulsion.rack.schemas import RackRequest, RackTube
from service.microemulsion.rack.shelf import Composition, salts_in
from service.microemulsion.rack.stocks import Solution
from service.wording.notices import Notice

# In equivalents per gram. With less of either hardness or alkali than this, too little can fall out to matter.
NOTABLE_PRECIPITATE = 5e-7
ALKALINE = ("carbonate", "hydroxide", "metaborate")


def stand_ins(brine: Brine | None, contents: Contents) -> list[Notice]:
    salts = [SALTS[formula] for formula in salts_in(contents.fixed if contents.is_alkali_scan else contents.varied)]
    if brine is None or not salts:
        return []
    weighed = {ion for salt in salts for ion in (salt.cation, salt.anion)}
    absent = [IONS[ion].symbol for ion, mg in brine.mg_per_l.items() if mg and ion not in weighed]
    message = (
        f"The brine is made without {', '.join(absent)}. Calcium, sodium and chloride stand in, charge for charge, "
        "which keeps its salinity and its hardness."
    )
    return [Notice(code="ions_replaced", message=message)] if absent else []


def precipitates(tubes: Sequence[Composition]) -> list[Notice]:
    def can_fall_out(tube: Composition) -> float:
        equivalents = {
            formula: share / SALTS[formula].grams_per_equivalent for formula, share in salts_in(tube).items()
        }
        alkali = sum(amount for formula, amount in equivalents.items() if SALTS[formula].anion in ALKALINE)
        return min(alkali, sum(equivalents.get(formula, 0.0) for formula in HARD_SALTS))

    if max(map(can_fall_out, tubes)) <= NOTABLE_PRECIPITATE:
        return []
    message = (
        "Carbonate, or another alkali, meets calcium or magnesium in these tubes and will precipitate them. "
        "The tubes will then be softer than the expected optimum assumes. Soften the brine, or add a chelant."
    )
    return [Notice(code="precipitate", message=message)]


def too_small(tubes: Sequence[RackTube], least_ml: float) -> list[Notice]:
    small: dict[str, list[tuple[float, int]]] = {}
    for number, tube in enumerate(tubes, start=1):
        for name, ml in [*((repr(each.stock), each.ml) for each in tube.additions), ("oil", tube.oil_ml)]:
            if 0.0 < ml < least_ml:
                small.setdefault(name, []).append((ml, number))
    notices = []
    for name, additions in small.items():
        ml, number = min(additions)
        others = f", and {len(additions) - 1} more take under {least_ml:g} mL" if len(additions) > 1 else ""
        message = (
            f"Tube {number} takes {ml:.2g} mL of {name}{others}, which is too little to pipette well. "
            "Weigh it, use a weaker stock, or make more of the solution."
        )
        notices.append(Notice(code="small_addition", message=message))
    return notices


def lacks_alkali(formulation: Formulation, tubes: Sequence[Composition]) -> list[Notice]:
    has_alkali = any(SALTS[formula].anion in ALKALINE for formula in salts_in(tubes[0]))
    if formulation.soap is None or not formulation.soap.conversion or has_alkali:
        return []
    message = "The expected optimum counts on soap, but these tubes have no alkali to make it. Give formulation.alkali."
    return [Notice(code="soap_without_alkali", message=message)]


def unused_options(request: RackRequest, contents: Contents, made: Sequence[Solution]) -> list[Notice]:
    in_new_stocks = {substance for stock in made for substance in stock.composition}
    options = {"stock_strength": contents.chemicals, "stock_salinity": contents.varied}
    unused = [name for name, of in options.items() if getattr(request, name) and in_new_stocks.isdisjoint(of)]
    return [no_effect(unused, "the rack needs no new stock of that kind")] if unused else []
