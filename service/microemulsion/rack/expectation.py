"""Where a rack's optimum should turn up."""

from typing import NamedTuple

from models.errors import InvalidState
from models.microemulsion.state import ATMOSPHERE_MPA
from service.catalog.catalog import Catalog
from service.errors import InvalidInput
from service.formulations.checks.plausibility import check_formulation
from service.formulations.prepared import prepare
from service.formulations.schema import Formulation
from service.microemulsion.inputs.brine import CationExchange
from service.microemulsion.inputs.sample import Sample, SampleRequest, mix_sample
from service.microemulsion.landmarks import if_reached
from service.microemulsion.rack.schemas import RackRequest
from service.wording.notices import Notice
from service.wording.terms import with_unit
from solvers.microemulsion.salinity import brine_salinity, effective_optimum


class Expectation(NamedTuple):
    """The formulation is completed from the catalog, if it could be."""

    formulation: Formulation
    optimum_salinity: float | None = None
    dead_oil_optimum_salinity: float | None = None


def expectation(sent: Formulation, request: RackRequest, catalog: Catalog, notices: list[Notice]) -> Expectation:
    """A first rack is made before anything is fitted, so a formulation that cannot tell its S* is no error."""
    notices += check_formulation(sent)
    exchange = None if request.exchange is None else CationExchange(**dict(request.exchange))
    state = SampleRequest(formulation=sent, salinity=max(request.salinities), brine=request.brine, exchange=exchange)
    try:
        prepared = prepare(request, catalog, for_phases=False)
        formulation = prepared.formulation
        sample = mix_sample(prepared, state)
        optimum = _optimum(sample)
        in_pipettes = None
        notices += [each for each in sample.warnings(sample.cell) if each.code != "dosed_as_supplied"]
        dead = formulation.dead_oil_conditions._replace(pressure_mpa=ATMOSPHERE_MPA)
        if dead != formulation.conditions:
            on_bench = state.model_copy(update={"eacn": dead.eacn, "pressure_mpa": ATMOSPHERE_MPA})
            in_pipettes = _optimum(mix_sample(prepared, on_bench))
    except (InvalidInput, InvalidState) as error:
        notices.append(Notice(code="optimum_unknown", message=f"The optimum cannot be foretold. {error}"))
        return Expectation(sent)
    if optimum and in_pipettes and abs(in_pipettes / optimum - 1.0) > 0.01:
        amount = with_unit("salinity", in_pipettes, 4, formulation.salinity_unit)
        message = f"The optimum is for the oil's gas and pressure. With dead oil at one atmosphere, expect {amount}."
        notices.append(Notice(code="dead_oil_in_tubes", message=message))
    return Expectation(formulation, optimum, in_pipettes)


def _optimum(sample: Sample) -> float | None:
    return if_reached(brine_salinity(sample.system, sample.cell, effective_optimum(sample.system, sample.cell)))
