"""The oil of each scan or state, and which oils have an EACN to be found."""

from collections.abc import Sequence

from service.errors import MissingValues
from service.fitting.campaign.schema import CompletedScan
from service.formulations.crude import check_oil, gas_lacks
from service.formulations.schema import Formulation, Oil
from service.wording.notices import Notice


def without_eacn(oil: Oil) -> Oil:
    return oil.model_copy(update={"eacn": None, "fitted_eacn": None})


def with_acid_number(oil: Oil, formulation: Formulation, notices: list[Notice]) -> Oil:
    if formulation.soap is None or oil.acid_number_mg_koh_per_g is not None:
        return oil
    message = f"{oil_label(oil)} has no acid number, so it is taken to make no soap."
    notices.append(Notice(code="assumed_no_soap", message=message))
    return oil.model_copy(update={"acid_number_mg_koh_per_g": 0.0})


def oil_label(oil: Oil) -> str:
    return repr(oil.name) if oil.name else f"The oil of EACN {oil.eacn:g}"


def any_has_eacn(oils: Sequence[Oil | None]) -> bool:
    return any(oil and oil.eacn is not None for oil in oils)


def crudes_among(oils: Sequence[Oil | None]) -> list[str]:
    """The oils whose EACN is to be found. One that is in every tube needs none."""
    unknown = list(dict.fromkeys(oil.name for oil in oils if oil and oil.name and oil.eacn is None))
    return unknown if len(unknown) > 1 or any_has_eacn(oils) else []


def without_fitted_eacns(sent: Formulation, scans: list[CompletedScan]) -> tuple[Formulation, list[CompletedScan]]:
    """An EACN that an earlier fit found is not known. Taken as exact, it would seem to measure K."""
    oils = [_unknown_again(scan.oil) for scan in scans]
    own = _unknown_again(sent.oil)
    if not any_has_eacn(oils):
        return sent, scans
    if sent.oil and own != sent.oil and getattr(sent.model, "optimum_eacn", None) == sent.oil.eacn:
        sent = sent.with_model(optimum_eacn=None)
    scans = [scan.model_copy(update={"oil": oil}) for scan, oil in zip(scans, oils, strict=True)]
    return sent.model_copy(update={"oil": own}), scans


def _unknown_again(oil: Oil | None) -> Oil | None:
    return without_eacn(oil) if oil and oil.name and oil.eacn == oil.fitted_eacn else oil


def check_oils(sent: Formulation, scans: list[CompletedScan]) -> None:
    crudes = crudes_among([scan.oil for scan in scans])
    for k, scan in enumerate(scans):
        if scan.oil is not None:
            check_oil(_as_if_found(scan.oil, crudes), sent, f"scans.{k}.oil")
    if sent.oil and (missing := gas_lacks(_as_if_found(sent.oil, crudes), "formulation.oil")):
        raise MissingValues(missing)


def _as_if_found(oil: Oil, crudes: list[str]) -> Oil:
    """A crude's EACN is to be found, so it is not lacking."""
    return oil.model_copy(update={"eacn": 0.0}) if oil.name in crudes else oil
