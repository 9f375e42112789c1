"""HLD and the optimum salinity alone, which need no head area, density or length."""

from models.brine.salinity import SalinityUnit
from service.context import Context
from service.errors import InvalidInput
from service.formulations.prepared import prepare
from service.microemulsion.flash import far_from_optimum
from service.microemulsion.inputs.sample import SampleRequest, mix_sample
from service.microemulsion.landmarks import if_reached
from service.schema import Result
from service.wording.notices import Notice
from solvers.microemulsion.salinity import brine_salinity, deviation, effective_optimum, effective_salinity


class HldRequest(SampleRequest):
    pass


class HldResult(Result):
    hld: float | None
    """This and the effective salinity are null if the request gives no brine."""
    effective_salinity: float | None
    optimum_salinity: float | None
    """As the brine's own salinity. It is null where even fresh water is past the optimum."""
    holds_for: str
    """What the optimum is the optimum of, in words: the brine, the oil and its share, and the conditions."""
    salinity_unit: SalinityUnit
    warnings: list[Notice]


def hld(request: HldRequest, context: Context) -> HldResult:
    prepared = prepare(request, context.catalog(), for_phases=False)
    if prepared.formulation.model.type != "hld_nac" or not prepared.formulation.surfactants:
        raise InvalidInput("HLD needs the hld_nac model and a surfactant.", "formulation")
    sample = mix_sample(prepared, request, needs_salinity=False)
    system, cell = sample.system, sample.cell
    has_brine = request.salinity is not None or request.brine is not None
    value = deviation(system, cell).item() if has_brine else None
    return HldResult(
        hld=value,
        effective_salinity=effective_salinity(system, cell).item() if has_brine else None,
        optimum_salinity=if_reached(brine_salinity(system, cell, effective_optimum(system, cell))),
        holds_for=sample.holds_for(cell),
        salinity_unit=system.salinity_scale.unit,
        warnings=sample.warnings(cell) + far_from_optimum(value),
    )
