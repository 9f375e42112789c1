"""A ternary's phase diagram, or a binary's solubility against temperature."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from models.lle.mixture import Mixture, depends_on_feed, has_gibbs_function, held_at_feed
from service.context import Context
from service.datasets.schemas import SOME, MeasuredTieLine
from service.errors import InvalidInput
from service.lle.activity_models.unifac import UnifacModel
from service.lle.boiling import boiling_of
from service.lle.components import Components
from service.lle.diagram_band import add_band, coarse_feeds
from service.lle.diagram_result import TIE_LINES_IN_A_REGION, LleDiagramResult
from service.lle.flash import NOT_CERTIFIED
from service.lle.identity import complete_components
from service.lle.system import ROOM_K, SAME_TEMPERATURE_K, System, SystemRequest, read_feed
from service.lle.tie_line_data import GivenLines, as_arrays, given_lines, in_moles, per_mole_of
from service.quantities import Basis, Feed, Kelvin
from service.schema import Name, Schema
from service.wording.notices import Notice, distinct
from solvers.lle.flash import flash
from solvers.lle.ternary import trace_ternary


class TemperatureRange(Schema):
    start_k: Kelvin
    stop_k: Kelvin
    points: Annotated[int, Field(ge=2, le=400, strict=True)] = 41

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.stop_k <= self.start_k:
            raise ValueError("stop_k must exceed start_k.")
        return self


class LleDiagramRequest(SystemRequest):
    """Without a model or a preset, the measurements are drawn alone."""

    temperatures: TemperatureRange | None = None
    """For a binary."""
    feed: Feed | None = None
    """Marked on the plot. A feed-dependent k is held at its value for this feed."""
    feed_basis: Basis = "mole"
    tie_lines: Annotated[int, Field(ge=2, le=100, strict=True)] = TIE_LINES_IN_A_REGION
    """In each region."""
    measured: Annotated[list[Feed], Field(max_length=2000)] = []
    """Single points to draw, in mole fractions. A binary's are placed at `temperature_k`."""
    observations: Annotated[list[MeasuredTieLine], SOME] | None = None
    """Measured tie lines, triangles and cloud points to draw, as a fit takes them."""
    basis: Basis | None = None
    """Of `observations`. The default is mole fractions. `drawn_basis` sets the diagram's."""
    drawn_basis: Basis | None = None
    """Of the reply. The default is mole fractions, or for data with no model their own. RMSD limits stay in moles."""
    dataset_id: Name | None = None
    """A stored dataset's id or name, in place of `observations`."""


def diagram(request: LleDiagramRequest, context: Context) -> LleDiagramResult:
    notices: list[Notice] = []
    lines = None
    if request.observations or request.dataset_id:
        own = request.optional_part("components")
        lines = given_lines(context, request.dataset_id, request.observations, request.basis, own, notices)
        request = request.model_copy(update={"components": lines.components})
    components = Components(request.part("components"))
    span = request.temperatures
    is_data_alone = request.optional_part("model") is None and bool(lines or request.measured)
    if len(components) != (2 if span else 3) and not (is_data_alone and len(components) == 2):
        raise InvalidInput(
            "A diagram needs three components, or two and their temperatures.",
            "temperatures" if len(components) < 4 else "components",
        )
    is_drawn_in_moles = not is_data_alone or request.feed or request.measured or request.drawn_basis
    bases = [request.feed_basis] if request.feed else []
    bases += [lines.basis] if lines and is_drawn_in_moles else []
    bases += [request.drawn_basis] if request.drawn_basis else []
    if is_data_alone:
        components = complete_components(context, components, bases, request.temperature_k or ROOM_K, notices)
        result = _measurements(request, components, lines, is_data_alone, notices)
    else:
        system = request.system(context, bases, span.start_k if span else None)
        components = system.components
        result = _measurements(request, components, lines, is_data_alone, notices)
        _add_model(result, request, system)
    _warn_of_temperatures(result, is_data_alone)
    if request.drawn_basis in ("mass", "volume"):
        return result.converted(request.drawn_basis, per_mole_of(components, request.drawn_basis))
    return result


def _measurements(
    request: LleDiagramRequest, components: Components, lines: GivenLines | None, is_alone: bool, notices: list[Notice]
) -> LleDiagramResult:
    feed = read_feed(components, request.feed, request.feed_basis, "feed", notices) if request.feed else None
    points = [read_feed(components, each, "mole", f"measured.{k}", notices) for k, each in enumerate(request.measured)]
    result = LleDiagramResult(
        components=components.names,
        identities=components.identities,
        temperature_k=request.temperature_k,
        feed=None if feed is None else feed[0].tolist(),
        measured=[point[0].tolist() for point in points],
        warnings=notices,
    )
    if lines:
        measured = as_arrays(lines.observations)
        if is_alone and feed is None and not points and not request.drawn_basis:
            result.basis = lines.basis
        else:
            measured = in_moles(measured, components, lines.basis)
        temperatures = [line.temperature_k or request.temperature_k for line in lines.observations]
        result.add_measured(measured.liquids, measured.counts, temperatures)
        if left_out := len(temperatures) - len(result.observations):
            message = f"{left_out} of the tie lines have no liquid that is known in full, and are not drawn."
            result.warnings.append(Notice(code="lines_not_drawn", message=message))
    elif request.basis:
        message = "basis applies to observations, and there are none. drawn_basis sets the diagram's."
        result.warnings.append(Notice(code="no_effect", message=message))
    return result


def _add_model(result: LleDiagramResult, request: LleDiagramRequest, system: System) -> None:
    span = request.temperatures

    def mixture_at(temperature_k: float) -> Mixture:
        return held_at_feed(system.model.build(system.at._replace(temperature_k=temperature_k)), np.array(result.feed))

    result.warnings += system.notices
    if depends_on_feed(system.mixture):
        if result.feed is None:
            raise InvalidInput("This model's k depends on the feed, so a diagram needs one to hold it at.", "feed")
        message = "The oil-water k is held at this feed's value. Other feeds flash differently."
        result.warnings.append(Notice(code="k_held", message=message))
    if not has_gibbs_function(system.mixture):
        result.warnings.append(NOT_CERTIFIED)
    if span:
        at_the_top = request.notices_at(system.model, system.at._replace(temperature_k=span.stop_k))
        result.warnings = distinct([*result.warnings, *at_the_top])
        result.add_binary(mixture_at, np.linspace(span.start_k, span.stop_k, span.points))
        if not system.model.varies_with_temperature(system.components):
            message = "A fixed tau does not vary with temperature. Give energies."
            result.warnings.append(Notice(code="no_effect", message=message))
    else:
        result.temperature_k = system.at.temperature_k
        result.add_ternary(trace_ternary(mixture_at(system.at.temperature_k)), request.tie_lines)
    if isinstance(system.model, UnifacModel):
        add_band(result, system.model, system.at)
    if system.components.identities:
        hottest = system.at._replace(temperature_k=span.stop_k) if span else system.at
        mixture = mixture_at(hottest.temperature_k)
        result.warnings += boiling_of(mixture, hottest, flash(mixture, coarse_feeds(len(system.components)))).notices


def _warn_of_temperatures(result: LleDiagramResult, is_data_alone: bool) -> None:
    temperatures = [line.temperature_k for line in result.observations]
    if len(result.components) == 2:
        if None in temperatures or (result.measured and result.temperature_k is None):
            message = "Some measured points have no temperature, and are drawn as upright lines. Give temperature_k."
            result.warnings.append(Notice(code="temperature_missing", message=message))
        return
    known = [each for each in (*temperatures, None if is_data_alone else result.temperature_k) if each is not None]
    if known and max(known) - min(known) > SAME_TEMPERATURE_K:
        message = f"One triangle holds temperatures from {min(known):g} to {max(known):g} K, which need not agree."
        result.warnings.append(Notice(code="temperatures_differ", message=message))
