"""What the fits of a formulation share: completing it, and marking in it what the fit did not determine."""

from collections.abc import Sequence

from models.brine.salinity import SalinityScale, SalinityUnit
from service.brine.limits import check_salinity
from service.catalog.catalog import Catalog
from service.errors import InvalidInput
from service.fitting.options import FitOptions
from service.fitting.parameters import Placed
from service.formulations.checks.held_values import partition_notices
from service.formulations.checks.plausibility import check_conditions, check_density
from service.formulations.prepared import FormulationRequest, check_and_complete
from service.formulations.reference import with_reference
from service.formulations.schema import Formulation
from service.formulations.undetermined import with_undetermined
from service.scans.loading import AtSalinity, in_unit_of
from service.wording.notices import Notice
from solvers.fitting.uncertainty import Uncertainty


class FormulationFit(FitOptions, FormulationRequest):
    """Salinities are in the formulation's unit. A dataset's are converted to it."""


def complete_for_fit(
    sent: Formulation, saltiest: float, measured_in: SalinityUnit, catalog: Catalog, notices: list[Notice]
) -> Formulation:
    """`saltiest` is the highest salinity of the data, already converted from the unit that it was `measured_in`."""
    formulation = check_and_complete(sent, catalog, notices, "fit")
    scale = formulation.salinity_scale
    notices += check_salinity(saltiest, scale, "observations")
    if SalinityScale(measured_in).is_by_mass != scale.is_by_mass:
        notices += check_density(scale, saltiest)
    notices += check_conditions(formulation.conditions) + partition_notices(formulation, formulation.conditions)
    if not sum(surfactant.wt_pct for surfactant in formulation.surfactants) > 1e-6:
        raise InvalidInput("A fit needs some surfactant.", "formulation.surfactants")
    return formulation


def shared_observations(
    observations: list[AtSalinity] | None, source: FormulationFit, candidate: FormulationFit, catalog: Catalog
) -> list[AtSalinity] | None:
    """Those that `source` lists, in the salinity unit of another candidate of its comparison."""
    if observations is None:
        return None
    return in_unit_of(candidate.chosen(catalog).salinity_scale, observations, source.chosen(catalog).salinity_unit)


def as_fitted(formulation: Formulation, placed: Sequence[Placed], uncertainty: Uncertainty) -> Formulation:
    """With its reference state, and a mark on each undetermined value, so that every later use has a warning."""
    is_doubtful = (uncertainty.undetermined | uncertainty.at_bound).tolist()
    doubts = {each.path: doubtful for each, doubtful in zip(placed, is_doubtful, strict=True)}
    return with_reference(with_undetermined(formulation, doubts))
