"""Liquid-liquid routes."""

from fastapi import Response

from api.replies import CSV, JSON, PLOTS, also, as_json, reply
from api.routing import Call, json_body, new_router, policy
from service.files.large_json import write_json
from service.fitting.tie_lines.as_nrtl import export_parameters
from service.lle import flash as single
from service.lle.batch import LleBatchRequest, LleBatchResult, batch
from service.lle.diagram import LleDiagramRequest, diagram
from service.lle.diagram_result import LleDiagramResult
from service.lle.parameters import LleParametersRequest, LleParametersResult
from service.lle.system import Presets, presets
from service.plots import plot_of

router = new_router("/v1/lle", "lle")


@router.post("/flash", response_model=single.LleFlashResult)
@policy("read", "light")
def lle_flash(body: single.LleFlashRequest, call: Call) -> Response:
    """The stable liquids of a feed, and the evidence that they are stable."""
    return as_json(single.flash(body, call.context))


@router.post("/stability", response_model=single.StabilityResult)
@policy("read", "light")
def lle_stability(body: single.StabilityRequest, call: Call) -> Response:
    """Whether a feed is stable as one liquid."""
    return as_json(single.stability(body, call.context))


@router.post("/activity", response_model=single.ActivityResult)
@policy("read", "light")
def lle_activity(body: single.ActivityRequest, call: Call) -> Response:
    """Activity coefficients and their derivatives."""
    return as_json(single.activity(body, call.context))


@router.post("/batch", response_model=LleBatchResult, openapi_extra=json_body(LleBatchRequest))
@policy("read", "heavy")
def lle_batch(call: Call) -> Response:
    """Many feeds of one system, each with its own status."""
    result = batch(call.parse(LleBatchRequest, call.content), call.context)
    return Response(write_json(result), media_type=JSON)


@router.post("/diagram", response_model=LleDiagramResult, responses=also(CSV, *PLOTS))
@policy("read", "heavy")
def lle_diagram(body: LleDiagramRequest, call: Call) -> Response:
    """A ternary's binodals, tie lines, plait points and triangles, or a binary's solubility against temperature.

    As CSV it has a row for each tie line or point, and the `binodal` rows run in order along the curve.
    """
    result = diagram(body, call.context)
    return reply(call, result, result.rows, plot_of("lle", result))


@router.post("/parameters", response_model=LleParametersResult, responses=also(CSV))
@policy("read", "heavy")
def lle_parameters(body: LleParametersRequest, call: Call) -> Response:
    """NRTL or UNIQUAC parameters in the conventions of Aspen Plus and DECHEMA. UNIFAC is converted to NRTL."""
    result = export_parameters(body, call.context)
    return reply(call, result, result.rows)


@router.get("/presets", response_model=Presets)
@policy("read", "light")
def lle_presets() -> Response:
    """The papers' parameter sets, each with a request that reproduces a published row."""
    return as_json(presets())
