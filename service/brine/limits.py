"""The salinities that a brine can have."""

from models.brine.salinity import SalinityScale
from models.microemulsion.hld import FRESH_WATER
from service.errors import InvalidInput
from service.wording.notices import Notice
from service.wording.terms import in_words, with_unit

# In g/100 mL.
MOST_SALINITY, SATURATED_NACL, LEAST_USUAL_SALINITY = 60.0, 32.0, 0.005


def highest_salinity(scale: SalinityScale) -> float:
    return MOST_SALINITY / scale.roughly_grams


def check_salinity(value: float, scale: SalinityScale, field: str) -> list[Notice]:
    def amount() -> str:
        return with_unit("salinity", value, salinity_unit=scale.unit)

    if not 0.0 <= value * scale.roughly_grams <= MOST_SALINITY:
        most = highest_salinity(scale)
        message = f"No brine holds {amount()}; the range is 0 to {most:,g}. Check salinity_unit."
        raise InvalidInput(message, field, value)
    grams = scale.to_grams(value)
    if grams > SATURATED_NACL or FRESH_WATER < grams < LEAST_USUAL_SALINITY:
        why = "past NaCl's solubility" if grams > SATURATED_NACL else "almost fresh water"
        name = field.rpartition(".")[2]
        what = in_words(name) if name.endswith("salinity") else "salinity"
        message = f"The {what} of {amount()} is {why}. Check salinity_unit."
        return [Notice(code="unusual_salinity", message=message)]
    return []
