"""Microemulsion routes."""

from typing import Annotated

from fastapi import Query, Response

from api.replies import CSV, JSON, PLOTS, TEXT, also, as_json, preferred, reply, warning_headers
from api.routing import FILE_BODY, Call, json_body, new_router, policy
from service.design import solve as designs
from service.design.schemas import DesignRequest, DesignResult
from service.microemulsion import diagram as diagrams
from service.microemulsion import flash as flashes
from service.microemulsion import hld as hlds
from service.microemulsion import map as maps
from service.microemulsion import partition as partitions
from service.microemulsion import scan as scans
from service.microemulsion.rack import plan as racks
from service.microemulsion.rack.schemas import RackRequest, RackResult
from service.plots import plot_of
from service.simulators import export as exports
from service.simulators.phase_program import PhaseProgramOptions, PhaseProgramResult, run_phase_program
from service.simulators.schemas import ExportRequest, ExportResult
from service.simulators.utchem.reading import UtchemDeck, read_utchem

router = new_router("/v1/microemulsion", "microemulsion")


@router.post("/flash", response_model=flashes.FlashResult, openapi_extra=json_body(flashes.FlashRequest))
@policy("read", "brief")
async def flash(call: Call) -> Response:
    """The phases that a formulation forms in one brine."""
    return await call.briefly(
        lambda: as_json(flashes.flash(call.parse(flashes.FlashRequest, call.content), call.context))
    )


@router.post("/hld", response_model=hlds.HldResult)
@policy("read", "light")
def hld(body: hlds.HldRequest, call: Call) -> Response:
    """HLD and the optimum salinity alone. They need no head area, density or length."""
    return as_json(hlds.hld(body, call.context))


@router.post("/scan", response_model=scans.ScanResult, responses=also(CSV, *PLOTS))
@policy("read", "heavy")
def scan(body: scans.ScanRequest, call: Call, view: scans.ScanView = "all") -> Response:
    """Flashes along one variable, with the exact type boundaries and the optimum. `view` picks a plot's panels."""
    result = scans.scan(body, call.context)
    return reply(call, result, result.rows, plot_of("scan", result, view, body.salinity))


@router.post("/diagram", response_model=diagrams.DiagramResult, responses=also(CSV, *PLOTS))
@policy("read", "heavy")
def diagram(body: diagrams.DiagramRequest, call: Call) -> Response:
    """Binodals, tie lines, plait points and the tie triangle."""
    result = diagrams.diagram(body, call.context)
    return reply(call, result, result.rows, plot_of("microemulsion", result))


@router.post("/map", response_model=maps.MapResult, responses=also(CSV, *PLOTS))
@policy("read", "heavy")
def phase_map(body: maps.MapRequest, call: Call) -> Response:
    """Winsor type and tension over two variables, such as the fish diagram."""
    result = maps.phase_map(body, call.context)
    return reply(call, result, result.rows, plot_of("map", result))


@router.post("/partition", response_model=partitions.PartitionResult)
@policy("read", "light")
def partition(body: partitions.PartitionRequest, call: Call) -> Response:
    """How the co-solvents divide, and the pseudo-components that result."""
    return as_json(partitions.partition(body, call.context))


@router.post("/design", response_model=DesignResult)
@policy("read", "heavy")
def design(body: DesignRequest, call: Call) -> Response:
    """The blend, dose or salinity that puts a formulation at its optimum."""
    return as_json(designs.design(body, call.context))


@router.post("/rack", response_model=RackResult, responses=also(CSV))
@policy("read", "heavy")
def rack(body: RackRequest, call: Call) -> Response:
    """The stocks to make up for a salinity scan, and how much of each goes into each tube."""
    result = racks.rack(body, call.context)
    return reply(call, result, result.rows)


@router.post("/export", response_model=ExportResult, responses=also(TEXT))
@policy("read", "heavy")
def export(body: ExportRequest, call: Call) -> Response:
    """Simulator input, with what the conversion loses. `text/plain` gives the file alone."""
    result = exports.export(body, call.context)
    if preferred(call, (JSON, TEXT, CSV)) == JSON:
        return as_json(result)
    headers = warning_headers(result.warnings) | {"Content-Disposition": f'attachment; filename="{result.file_name}"'}
    return Response(result.text, headers=headers, media_type=TEXT)


@router.post("/chem2d", response_model=PhaseProgramResult, responses=also(CSV), openapi_extra=FILE_BODY)
@policy("read", "heavy")
def run_chem2d_phase(options: Annotated[PhaseProgramOptions, Query()], call: Call) -> Response:
    """Read a CHEM2D deck, and give the ternary table and the volume scan of its PHASE program."""
    result = run_phase_program(call.content, options)
    return reply(call, result, result.rows)


@router.post("/utchem", response_model=UtchemDeck, openapi_extra=FILE_BODY)
@policy("read", "heavy")
def read_utchem_deck(call: Call) -> Response:
    """Read a UTCHEM input file, or its phase-behaviour records, into a formulation. What is not used is named."""
    return as_json(read_utchem(call.content))
