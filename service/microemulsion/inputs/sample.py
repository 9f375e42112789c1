"""A sample is a prepared formulation in one brine, at the request's conditions: the one cell that is flashed."""

import math
from collections.abc import Collection
from typing import NamedTuple

from models.brine.ions import Brine
from models.microemulsion.state import Conditions
from service.brine.analysis import IonAnalysis
from service.brine.limits import check_salinity
from service.errors import InvalidInput
from service.formulations.brine import are_alike, background_anions, diluted, salinity_for, with_constants
from service.formulations.checks.alkali import kept_alkali_notices, no_alkali_notices
from service.formulations.checks.unused_fields import no_effect
from service.formulations.holds_for import holds_for
from service.formulations.prepared import FormulationRequest, Prepared
from service.formulations.reference import at_conditions
from service.formulations.schema import Formulation
from service.microemulsion.inputs.brine import (
    CationExchange,
    density_notices,
    other_brine_notices,
    read_hardness,
)
from service.schema import Amount, Celsius, Eacn, Megapascals
from service.wording.notices import Notice, distinct
from service.wording.terms import with_unit
from solvers.microemulsion.system import Cells, System


class SampleRequest(FormulationRequest):
    salinity: Amount | None = None
    brine: IonAnalysis | None = None
    """In place of the formulation's. Beside a salinity only its proportions count, and alone it gives the salinity.
    If the formulation has an `alkali`, that stays, and this is the fixed brine under it."""
    temperature_c: Celsius | None = None
    """This and the next two default to the formulation's own."""
    pressure_mpa: Megapascals | None = None
    eacn: Eacn | None = None
    exchange: CationExchange | None = None
    """Each constant that is left out is the formulation's."""

    def with_salts(self, formulation: Formulation) -> Formulation:
        """The formulation with this request's brine and constants. Any alkali stays, over that brine."""
        changes: dict[str, object] = {} if self.brine is None else {"brine": self.brine}
        if self.exchange is not None:
            changes["exchange"] = with_constants(formulation.exchange, self.exchange)
        return formulation.model_copy(update=changes) if changes else formulation

    @property
    def conditions(self) -> Conditions:
        return Conditions(self.temperature_c, self.pressure_mpa, self.eacn)


class Sample(NamedTuple):
    """`cell` is the formulation's own composition at the request's conditions. `notices` are about the request.

    `brine` is the analysis as it was written, the request's or else the formulation's. `formulation` is the prepared
    one, holding that brine.
    """

    prepared: Prepared
    cell: Cells
    brine: Brine | None
    notices: list[Notice]
    formulation: Formulation

    @property
    def background_salinity(self) -> float:
        """Above it, the salt is an alkali."""
        return self.formulation.alkali.background_salinity if self.formulation.alkali else math.inf

    @property
    def system(self) -> System:
        return self.prepared.system

    def brine_at(self, salinity: float) -> Brine | None:
        """The analysis, made as salty as this, without any alkali."""
        salinity = min(salinity, self.background_salinity)
        if self.brine is None or math.isclose(salinity, salinity_for(self.prepared.formulation, self.brine)):
            return self.brine
        return diluted(self.brine, salinity, self.system.salinity_scale)

    def holds_for(self, cell: Cells) -> str:
        if self.formulation is self.prepared.formulation and self.system.is_own_cell(cell):
            return self.prepared.holds_for
        moved = at_conditions(self.formulation, cell.conditions)
        return holds_for(moved.model_copy(update={"oil_fraction": cell.oil_with_soap.item()}))

    def warnings(self, cells: Cells, is_exported: bool = False) -> list[Notice]:
        """All that is to be said of the sample, once it has been moved to `cells`."""
        changes_unit = self.brine is not None and self.brine.density == self.system.salinity_scale.density
        by_volume = is_exported or cells.hardness is not None
        densities = density_notices(self.prepared.formulation, cells.salinity, by_volume, changes_unit)
        return distinct([*self.prepared.notices_in(cells), *self.notices, *densities])


def mix_sample(
    prepared: Prepared, request: SampleRequest, swept: Collection[str] = (), needs_salinity: bool = True
) -> Sample:
    """`swept` names the variables that the caller will set itself."""
    system = prepared.system
    formulation = request.with_salts(prepared.formulation)
    notices: list[Notice] = []
    brine = None if formulation.brine is None else formulation.brine.read(notices, system.salinity_scale.density)
    salinity = request.salinity
    if brine is not None and request.brine is not None:
        notices += other_brine_notices(prepared.formulation, brine)
        if (salinity is None and "salinity" not in swept) or not are_alike(formulation, prepared.formulation):
            notices += kept_alkali_notices(formulation)
        if salinity is None:
            salinity = salinity_for(formulation, brine)
    if salinity is None and needs_salinity and "salinity" not in swept:
        salinity = _salinity_of_own_brine(formulation, brine, notices)
    if salinity is not None:
        notices += check_salinity(salinity, system.salinity_scale, "salinity")
        notices += [] if "salinity" in swept else no_alkali_notices(formulation, salinity)
    hardness = read_hardness(prepared, request.exchange, brine, salinity, notices)
    if hardness and formulation.alkali and not (request.exchange and request.exchange.calcium_meq_per_ml):
        hardness = hardness._replace(background_anions=background_anions(formulation, system.salinity_scale))
    replaced = [name for name in Conditions._fields if name in swept and getattr(request, name) is not None]
    if "salinity" in swept and salinity is not None and not (hardness and hardness.calcium_per_anion):
        replaced.append("brine" if request.salinity is None else "salinity")
    if replaced:
        notices.append(no_effect(replaced, "the request also varies it"))
    cell = system.own_cell(salinity or 0.0, request.conditions, hardness)
    return Sample(prepared, cell, brine, notices, formulation)


def _salinity_of_own_brine(formulation: Formulation, brine: Brine | None, notices: list[Notice]) -> float:
    if formulation.alkali:
        raise InvalidInput(f"Give salinity: the total of the {formulation.alkali.salt} and its brine.", "salinity")
    if brine is None:
        raise InvalidInput("Give salinity, or the brine's ion analysis.", "salinity")
    salinity = salinity_for(formulation, brine)
    amount = with_unit("salinity", salinity, salinity_unit=formulation.salinity_unit)
    message = f"The request has no salinity, so it is that of the formulation's brine as it was analysed: {amount}."
    notices.append(Notice(code="salinity_of_own_brine", message=message))
    return salinity
