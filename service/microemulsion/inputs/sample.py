"""A sample is a prepared formulation in one brine, at the request's conditions: the one cell that is flashed."""

from collections.abc import Collection
from typing import NamedTuple, Self

from pydantic import model_validator

from models.brine.ions import Brine
from models.microemulsion.state import Conditions
from service.brine.analysis import IonAnalysis
from service.errors import InvalidInput
from service.formulations.checks.plausibility import check_salinity
from service.formulations.checks.unused_fields import no_effect
from service.formulations.prepared import FormulationRequest, Prepared
from service.microemulsion.inputs.brine import CationExchange, density_notices, read_hardness, salinity_for
from service.schema import Amount, Celsius, Eacn, Megapascals
from service.wording.notices import Notice, distinct
from solvers.microemulsion.system import Cells, System


class SampleRequest(FormulationRequest):
    salinity: Amount | None = None
    brine: IonAnalysis | None = None
    """In place of `salinity`."""
    temperature_c: Celsius | None = None
    """This and the next two default to the formulation's own."""
    pressure_mpa: Megapascals | None = None
    eacn: Eacn | None = None
    exchange: CationExchange | None = None

    @model_validator(mode="after")
    def _one_brine(self) -> Self:
        if self.salinity is not None and self.brine is not None:
            raise ValueError("Give salinity or brine, not both.")
        return self

    @property
    def conditions(self) -> Conditions:
        return Conditions(self.temperature_c, self.pressure_mpa, self.eacn)


class Sample(NamedTuple):
    """`cell` is the formulation's own composition at the request's conditions. `notices` are about the request."""

    prepared: Prepared
    cell: Cells
    brine: Brine | None
    notices: list[Notice]

    @property
    def system(self) -> System:
        return self.prepared.system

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
    system, notices = prepared.system, list[Notice]()
    brine = None if request.brine is None else request.brine.read(notices, system.salinity_scale.density)
    salinity = request.salinity if brine is None else salinity_for(prepared.formulation, brine)
    if salinity is not None:
        notices += check_salinity(salinity, system.salinity_scale, "salinity")
    elif needs_salinity and "salinity" not in swept:
        raise InvalidInput("Give salinity, or the brine's ion analysis.", "salinity")
    hardness = read_hardness(system, request.exchange, brine, salinity, notices)
    replaced = [name for name in Conditions._fields if name in swept and getattr(request, name) is not None]
    if "salinity" in swept and salinity is not None and not (hardness and hardness.calcium_per_anion):
        replaced.append("salinity" if brine is None else "brine")
    if replaced:
        notices.append(no_effect(replaced, "the request also varies it"))
    cell = system.own_cell(salinity or 0.0, request.conditions, hardness)
    return Sample(prepared, cell, brine, notices)
