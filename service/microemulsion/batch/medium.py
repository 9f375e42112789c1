"""From a batch's rock and flow settings to the solver's `Medium`."""

from collections.abc import Collection

from models.flow.adsorption import Langmuir, Rock
from models.flow.relative_permeability import Curves
from models.microemulsion.viscosity import Viscosity
from service.catalog.catalog import Catalog
from service.errors import InvalidInput
from service.formulations.checks.unused_fields import no_effect
from service.formulations.completion import dead_oil_density
from service.formulations.prepared import Prepared
from service.formulations.schema import Formulation, HldNacModel
from service.microemulsion.batch.medium_schemas import (
    CAPILLARY_NUMBER,
    DRIVE_RANGES,
    MEDIUM_COLUMNS,
    MOST_ADSORBED,
    VELOCITY,
    MediumOptions,
)
from service.wording.notices import Notice
from solvers.microemulsion.derivatives import Input
from solvers.microemulsion.flow.fluids import BENCH_TEMPERATURE_C
from solvers.microemulsion.flow.medium import Medium
from solvers.microemulsion.flow.trapping import TYPICAL_ONSET

CURVE_QUANTITIES = {"residual", "permeability", "mobility"}
DRIVEN_QUANTITIES = {*CURVE_QUANTITIES, "capillary_number"}
UNUSED = "no column that was asked for depends on it"


class MediumReader:
    """Builds what the wanted `quantities` need, and warns of the rest. `columns` names those that the cells have."""

    def __init__(
        self, options: MediumOptions, prepared: Prepared, quantities: Collection[str], columns: Collection[str]
    ) -> None:
        self._options, self._prepared = options, prepared
        self._quantities = set(quantities)
        self._columns = columns
        self._drive = self._chosen_drive()
        self.notices: list[Notice] = []

    @property
    def inputs(self) -> dict[str, Input]:
        """What a derivative can be taken by."""
        names = [self._drive] if self._drive else []
        names += [MOST_ADSORBED] if MOST_ADSORBED in self._columns else []
        return {name: Input(MEDIUM_COLUMNS[name]) for name in names}

    def read(self, catalog: Catalog) -> Medium:
        """What comes as a column is left for `CellReader` to fill."""
        flow, drive = self._options.flow, self._drive
        self._note_trapping(drive)
        return Medium(
            viscosity=self._viscosity(drive),
            oil_density=self._oil_density(catalog),
            adsorption=self._adsorption(),
            rock=self._rock(),
            curves=self._curves(),
            velocity=flow.darcy_velocity_m_per_day if flow and drive else None,
            capillary_number=flow.capillary_number if flow and drive else None,
        )

    def _chosen_drive(self) -> str | None:
        """The name of the input that sets the capillary number, if any is wanted."""
        if not self._quantities & DRIVEN_QUANTITIES:
            return None
        given = [(name, f"flow.{name}") for name in DRIVE_RANGES if getattr(self._options.flow, name, None) is not None]
        given += [(name, f"cells.{name}") for name in DRIVE_RANGES if name in self._columns]
        if len(given) > 1:
            raise InvalidInput(f"Give only one of {' and '.join(field for _, field in given)}.", given[-1][1])
        if not given and self._options.flow is not None:
            raise InvalidInput(f"Give {VELOCITY} or {CAPILLARY_NUMBER}, in `flow` or as a column.", f"flow.{VELOCITY}")
        if not given:
            raise InvalidInput(f"These columns need `flow`, with {VELOCITY} or {CAPILLARY_NUMBER}.", "flow")
        return given[0][0]

    def _viscosity(self, drive: str | None) -> Viscosity | None:
        given, own = self._options.viscosity, self._prepared.system.viscosity
        if drive != VELOCITY and not self._quantities & {"viscosity", "mobility"}:
            self._unused("viscosity", given)
            return None
        if given is None and own is None:
            message = "Viscosities, mobilities and a velocity need `viscosity`, in the request or in the formulation."
            raise InvalidInput(message, "viscosity")
        return own if given is None else given.build()

    def _oil_density(self, catalog: Catalog) -> float | None:
        given, formulation = self._options.oil_density_g_per_ml, self._prepared.formulation
        if "density" not in self._quantities:
            self._unused("oil_density_g_per_ml", given)
            return None
        if formulation.temperature_c is None and "temperature_c" not in self._columns:
            message = f"Without temperature_c, the brine's density is that at {BENCH_TEMPERATURE_C:g} °C."
            self.notices.append(Notice(code="typical_value", message=message))
        if given is not None:
            return given
        if (density := dead_oil_density(formulation, catalog)) is None:
            message = "Densities need oil_density_g_per_ml, since the oil's is not known."
            raise InvalidInput(message, "oil_density_g_per_ml")
        message = (
            f"The oil's density is the dead oil's {density:.4g} g/mL, at any temperature and pressure. "
            "Give oil_density_g_per_ml for the reservoir's."
        )
        self.notices.append(Notice(code="dead_oil_density", message=message))
        return density

    def _adsorption(self) -> Langmuir | None:
        given = self._options.adsorption
        if MOST_ADSORBED in self._columns and not (given and given.irreversible):
            message = f'The column {MOST_ADSORBED} needs `adsorption`, with "irreversible": true.'
            raise InvalidInput(message, "adsorption.irreversible")
        if given is None:
            if self._quantities & {"adsorbed", "retention"}:
                raise InvalidInput("The column adsorbed_surfactant needs `adsorption`.", "adsorption")
            return None
        if "adsorbed_surfactant_meq_per_ml" in self._columns:
            message = "With `adsorption`, the exchange counts the adsorbed surfactant itself. Leave this column out."
            raise InvalidInput(message, "cells.adsorbed_surfactant_meq_per_ml")
        if given.irreversible and MOST_ADSORBED not in self._columns:
            message = (
                f"Irreversible adsorption needs the column {MOST_ADSORBED}: the highest adsorbed_surfactant that each "
                "cell has had, and zero at the start."
            )
            raise InvalidInput(message, f"cells.{MOST_ADSORBED}")
        return given.isotherm(self._prepared.system.recipe.blend.density.item(), self.notices)

    def _rock(self) -> Rock | None:
        given = self._options.adsorption
        return given.rock(self.notices) if given and "retention" in self._quantities else None

    def _curves(self) -> Curves | None:
        flow = self._options.flow
        if not self._quantities & DRIVEN_QUANTITIES:
            self._unused("flow", flow)
            for name in DRIVE_RANGES:
                if name in self._columns:
                    self.notices.append(no_effect([f"cells.{name}"], UNUSED))
        if not self._quantities & CURVE_QUANTITIES:
            return None
        if flow is None:
            raise InvalidInput("Residual saturations, relative permeabilities and mobilities need `flow`.", "flow")
        return Curves(flow.water.build(), flow.oil.build())

    def _note_trapping(self, drive: str | None) -> None:
        formulation = self._prepared.formulation
        uses_tension = drive == VELOCITY or "trapping_tension" in self._quantities
        if uses_tension and formulation.critical_micelle_wt_pct is None and formulation.surfactants:
            message = (
                f"The tension that traps falls from the bare one over the first {100 * TYPICAL_ONSET:g} % of "
                "surfactant in the brine. Give the formulation's critical_micelle_wt_pct."
            )
            self.notices.append(Notice(code="typical_value", message=message))
        if drive and (cause := _jumping_option(formulation)):
            message = f"With {cause} the flash jumps, and so does mobility."
            self.notices.append(Notice(code="discontinuous", message=message))

    def _unused(self, field: str, value: object) -> None:
        if value is not None:
            self.notices.append(no_effect([field], UNUSED))


def _jumping_option(formulation: Formulation) -> str | None:
    model = formulation.model
    if formulation.partitioning == "all_at_interface" and formulation.cosolvents:
        return "all_at_interface"
    if isinstance(model, HldNacModel):
        return "catastrophic_inversion" if model.catastrophic_inversion else None
    return "a plait point off its corner" if (model.left_plait_point, model.right_plait_point) != (0.0, 1.0) else None
