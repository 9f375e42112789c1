"""Decisions from a finished campaign fit."""

from fastapi import Response

from api.replies import PLOTS, also, as_json, reply
from api.routing import Call, new_router, policy
from service.jobs.fits import fitted_campaign
from service.planning import next_scans, prediction, slugs
from service.planning.schemas import SlugRequest, SlugTradeOff
from service.plots import plot_of

router = new_router("/v1/fits", "fits")


@router.post("/{job_id}/predict", response_model=prediction.CampaignPrediction)
@policy("read", "heavy")
def predict(job_id: str, body: prediction.PredictionRequest, call: Call) -> Response:
    """From a campaign: the optimum, the tension and Type III in any state, with intervals.

    `interval` is where one new scan would fall, so compare a check scan with that. `model_interval` is where the
    mean of many would. Both allow for the same doubts as a slug's chance.
    """
    return as_json(prediction.predict(fitted_campaign(call.context.database, job_id), body, call.context.catalog()))


@router.post("/{job_id}/design", response_model=SlugTradeOff, responses=also(*PLOTS))
@policy("read", "heavy")
def design_slugs(job_id: str, body: SlugRequest, call: Call) -> Response:
    """From a campaign: the slugs that give the best chance of a low tension for their cost."""
    result = slugs.design_slugs(fitted_campaign(call.context.database, job_id), body, call.context.catalog())
    return reply(call, result, plot=plot_of("slugs", result))


@router.post("/{job_id}/plan_scans", response_model=next_scans.ScanPlan)
@policy("read", "heavy")
def plan_scans(job_id: str, body: next_scans.ScanPlanRequest, call: Call) -> Response:
    """From a campaign: the scans that would most narrow the prediction at the reservoir."""
    return as_json(next_scans.plan_scans(fitted_campaign(call.context.database, job_id), body, call.context.catalog()))
