"""Brine routes."""

from typing import Annotated

from fastapi import Query, Response

from api.replies import as_json
from api.routing import FILE_BODY, Call, new_router, policy
from service.brine.exchange import ExchangeRequest, ExchangeResult, exchange
from service.brine.properties import BrineRequest, BrineResult, analyse
from service.importing.brines import BrineSheet, BrineSheetOptions, read_brines

router = new_router("/v1/brine", "brine")


@router.post("/exchange", response_model=ExchangeResult)
@policy("read", "light")
def cation_exchange(body: ExchangeRequest, call: Call) -> Response:
    """Sodium-calcium exchange on clay, micelles and adsorbed surfactant, for one state or for columns."""
    return as_json(exchange(body, call.context.settings))


@router.post("/analysis", response_model=BrineResult)
@policy("read", "light")
def brine_analysis(body: BrineRequest) -> Response:
    """A lab's ion analysis, or a salinity, in every unit, with its density, ionic strength and hardness."""
    return as_json(analyse(body))


@router.post("/sheet", response_model=BrineSheet, openapi_extra=FILE_BODY)
@policy("read", "heavy")
def read_brine_sheet(options: Annotated[BrineSheetOptions, Query()], call: Call) -> Response:
    """A CSV, TSV, xlsx, xls or ods file of ion analyses, one to a row or a column, each with its properties."""
    return as_json(read_brines(call.content, options, call.context.settings))
