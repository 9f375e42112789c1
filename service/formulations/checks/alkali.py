"""With an alkali, a salinity is a total. The alkali is what that leaves over the fixed brine, and may be nothing."""

from service.formulations.checks.unknown_soap import has_unknown_soap
from service.formulations.holds_for import salts_in_words
from service.formulations.schema import Formulation
from service.wording.notices import Notice
from service.wording.terms import with_unit


def kept_alkali_notices(formulation: Formulation) -> list[Notice]:
    """For a request whose brine may have been meant as all of the salt. `formulation` holds that brine."""
    if formulation.alkali is None:
        return []
    message = (
        "The alkali is kept, and this brine takes the place of the fixed one. So each salinity is of "
        f"{salts_in_words(formulation, formulation.salinity_unit)}. The brine's part is the salinity under the alkali."
    )
    return [Notice(code="assumed_brine", message=message)]


def no_alkali_notices(formulation: Formulation, salinity: float) -> list[Notice]:
    """For an optimum that counts on soap, at a salinity that has no alkali to make it."""
    if (alkali := formulation.alkali) is None or salinity > alkali.background_salinity:
        return []
    makes_soap = formulation.soap and formulation.oil and formulation.oil.acid_number_mg_koh_per_g
    if not (makes_soap or has_unknown_soap(formulation)):
        return []
    message = (
        f"A total salinity of {_amount(formulation, salinity)} leaves no {alkali.salt} over the fixed brine's "
        f"{_amount(formulation, alkali.background_salinity)}, but the model counts on the soap that it makes. "
        "Raise the salinity, or lower that of the brine under the alkali."
    )
    return [Notice(code="soap_without_alkali", message=message)]


def fresh_drive_notices(formulation: Formulation, drive: float | None) -> list[Notice]:
    if (alkali := formulation.alkali) is None or drive is None or drive >= alkali.background_salinity:
        return []
    message = (
        f"The drive is fresher than the slug's fixed {_amount(formulation, alkali.background_salinity)}. So it holds "
        f"no {alkali.salt}, and drive_salinity is of that brine alone, diluted."
    )
    return [Notice(code="drive_without_alkali", message=message)]


def unreachable_optimum_notices(formulation: Formulation, optimum: float | None) -> list[Notice]:
    if (alkali := formulation.alkali) is None or optimum is None or optimum > alkali.background_salinity:
        return []
    message = (
        f"No dose of {alkali.salt} gives the optimum of {_amount(formulation, optimum)}, since the fixed brine alone "
        f"has {_amount(formulation, alkali.background_salinity)}. Use a fresher brine, or a more hydrophilic blend."
    )
    return [Notice(code="optimum_below_background", message=message)]


def _amount(formulation: Formulation, salinity: float) -> str:
    return with_unit("salinity", salinity, 4, formulation.salinity_unit)
