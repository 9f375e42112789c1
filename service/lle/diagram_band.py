"""The error band of a diagram that UNIFAC predicts."""

import numpy as np

from models.arrays import Floats
from service.lle.activity_models.base import Surroundings
from service.lle.activity_models.unifac import UnifacModel
from service.lle.band import Band, band_of
from service.lle.diagram_result import LleDiagramResult
from service.wording.notices import Notice
from solvers.lle.flash import flash
from solvers.lle.outline import outline
from solvers.lle.ternary import even_lattice

COARSE_DIVISIONS = 12
# A tie line with an RMSD of 1 has each end √3 off. On average, half of that square lies across the binodal.
ACROSS_THE_BINODAL = 1.5**0.5


def coarse_feeds(components: int) -> Floats:
    """Spread over a binary or a ternary."""
    feeds = even_lattice(COARSE_DIVISIONS)
    return feeds if components == 3 else feeds[feeds[:, 2] == 0.0, :2]


def add_band(diagram: LleDiagramResult, model: UnifacModel, at: Surroundings) -> None:
    """To a diagram in mole fractions."""
    if diagram.regions:
        _add_to_regions(diagram, model, at)
    elif diagram.solubility:
        _add_to_gaps(diagram, model, at)
    else:
        band = _band_at(model, at, coarse_feeds(len(at.components)))
        diagram.prediction = band.prediction(slice(0))
        if band.is_disputed.any():
            message = "The mean of UNIFAC's tables has one liquid throughout, but some of the tables have two."
            diagram.warnings.append(Notice(code="tables_disagree", message=message))


def _band_at(model: UnifacModel, at: Surroundings, feeds: Floats) -> Band:
    return band_of(model, at, feeds, flash(model.build(at), feeds))


def _add_to_regions(diagram: LleDiagramResult, model: UnifacModel, at: Surroundings) -> None:
    lines = [np.array(region.binodals) for region in diagram.regions]
    # A plait point is no tie line.
    lines = [ends[:, (ends[0] != ends[1]).any(axis=1)] for ends in lines]
    traced = [ends.mean(axis=0) for ends in lines]
    drawn = [np.reshape(region.tie_lines, (-1, 2, 3)).mean(axis=1) for region in diagram.regions]
    band = _band_at(model, at, np.vstack(traced + drawn))
    ends = np.cumsum([len(feeds) for feeds in traced + drawn])
    limits = np.split(band.limits, ends)
    branches = []
    half_widths = []
    for k, region in enumerate(diagram.regions):
        region.rmsd_limits_90 = limits[len(traced) + k].tolist()
        branches += list(lines[k])
        half_widths += [ACROSS_THE_BINODAL * limits[k]] * 2
    diagram.band = [polygon.round(5).tolist() for polygon in outline(branches, half_widths)]
    areas = np.concatenate([_areas(each) for each in lines])
    diagram.prediction = band.prediction(slice(areas.size), areas)


def _areas(ends: Floats) -> Floats:
    """In proportion to the part of a region that each of its tie lines stands for."""
    if ends.shape[1] < 2:
        return np.full(ends.shape[1], 1e-9)
    return np.array(np.linalg.norm(np.cross(ends[1] - ends[0], np.gradient(ends.mean(axis=0), axis=0)), axis=1) + 1e-9)


def _add_to_gaps(diagram: LleDiagramResult, model: UnifacModel, at: Surroundings) -> None:
    bands = []
    for gap in diagram.solubility:
        middle = 0.5 * (gap.lean + gap.rich)
        bands.append(_band_at(model, at._replace(temperature_k=gap.temperature_k), np.array([[middle, 1.0 - middle]])))
        gap.rmsd_limit_90 = float(bands[-1].limits[0])
    spreads, limits = np.concatenate([each.spreads for each in bands]), np.concatenate([each.limits for each in bands])
    diagram.prediction = bands[0]._replace(spreads=spreads, limits=limits).prediction(slice(None))
