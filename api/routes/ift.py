"""The CO2 tension route."""

from fastapi import Response

from api.replies import CSV, PLOTS, also, reply
from api.routing import Call, new_router, policy
from service.ift import co2
from service.plots import plot_of

router = new_router("/v1/ift", "ift")


@router.post("/co2", response_model=co2.Co2Result, responses=also(CSV, *PLOTS))
@policy("read", "light")
def co2_tension(body: co2.Co2Request, call: Call) -> Response:
    """Tension between a paraffin and CO2, with or without ethanol, at one point or along columns."""
    result = co2.co2_tension(body, call.context.settings)
    return reply(call, result, result.rows, plot_of("co2", result, body.coefficients))
