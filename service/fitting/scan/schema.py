"""The request for the fit of one salinity scan."""

from typing import Annotated, Literal

from service.datasets.schemas import SOME, ScanData, Tube
from service.fitting.formulation_fit import FormulationFit
from service.formulations.schema import Formulation
from service.schema import Name, Switch, between


class ScanFit(FormulationFit):
    """For `hld_nac`: `length_angstrom`, `optimum_salinity`, `optimum_solubilization_ratio` or
    `characteristic_length_angstrom`. For `hand`: its three salinities and `binodal_heights`. For both: `k_surfactant`,
    and with tensions `ift.constant_mn_per_m`, which is fitted by default where there are ratios, volumes or levels too.

    Of levels, phase volumes and ratios, only the first that a tube has is fitted, since they follow from each
    other. An absent phase, or a blank interface beside one that was read, gives the tube's type and is no volume of
    zero. A blank ratio says nothing. A type limits the edges of Type III, with heavy tails so that other tubes can
    outvote it. Tensions are fitted in their logarithm.

    The data's conditions and doses outrank the formulation's. An unknown oil name is taken for the formulation's
    oil, with a warning, if every scan gives it and that oil is not the catalog's. A fit of S* or σ* makes the
    scan's state the reference state; if it adjusts only one, it moves the other there by its slopes.
    """

    type: Literal["salinity_scan"]
    observations: Annotated[list[Tube], SOME] | None = None
    data: ScanData | None = None
    """In place of `observations`: tubes with their own salinity unit and conditions, as a preview gives them."""
    scan: Name | None = None
    """Which scan, when `dataset_id` names a campaign."""
    salinity_error_pct: Annotated[float, between(0, 20)] = 1.0
    """The standard deviation with which each tube's salinity was made up."""
    keep_bad_tubes: Switch = False
    """Fit every tube, even one that lies far off the curves through the others."""
    compare_partitioning: Switch = False
    """Fit again with all co-solvent at the interface, as the thesis does."""


class CompletedScanFit(ScanFit):
    formulation: Formulation
    observations: list[Tube]
