"""Write out all that a tie-line request leaves to a preset, a dataset or a default."""

import numpy as np

from service.catalog.catalog import Catalog
from service.context import Context
from service.errors import InvalidInput
from service.fitting.tie_lines.calibration_unknowns import check_calibration
from service.fitting.tie_lines.problem import has_staged_search, problem_of
from service.fitting.tie_lines.schema import CompletedTieLineFit, TauForm, TieLineFit
from service.lle.activity_models.base import ActivityModel
from service.lle.activity_models.nrtl import NrtlDebyeHuckelModel, NrtlModel
from service.lle.activity_models.pair_model import PairModel
from service.lle.activity_models.unifac import UnifacModel
from service.lle.components import ROLES, Component, Components
from service.lle.constant_ratio import TieLineModel
from service.lle.flash import NOT_CERTIFIED
from service.lle.identity import complete_system, lacks_anything
from service.lle.system import ROOM_K, SAME_TEMPERATURE_K, range_notices, temperature_notices
from service.lle.tie_line_data import GivenLines, Measured, as_arrays, given_lines, in_moles, reordered
from service.schema import narrowed
from service.store.documents import name_key
from service.wording.notices import Notice

USUAL_ALPHA = 0.2
MOST_ROWS_NAMED = 12
# Relative weighting follows a trace over decades. Over a wide span, two terms can only do that at the cost of the rest.
WIDE_SPAN_K, MANY_TEMPERATURES = 30.0, 6


def complete_tie_lines(request: TieLineFit, context: Context, notices: list[Notice]) -> CompletedTieLineFit:
    own = request.optional_part("components")
    lines = given_lines(context, request.dataset_id, request.observations, request.basis, own, notices)
    components = Components(lines.components)
    model = _model(request, len(lines.components), notices)
    if isinstance(model, UnifacModel):
        check_calibration(request, lines)
    if lacks_anything(components, model, lines.basis):
        kelvin = lines.observations[0].temperature_k or request.optional_part("temperature_k") or ROOM_K
        components, model = complete_system(context, components, model, [lines.basis], kelvin, notices)
    measured = in_moles(as_arrays(lines.observations), components, lines.basis)
    if lines.basis != "mole":
        message = f"The fit was made and judged in {lines.basis} fractions. The model itself works in mole fractions."
        notices.append(Notice(code="basis_converted", message=message))
    temperature_k = _default_temperature(request, lines) if isinstance(model, ActivityModel) else None
    temperatures = [t for line in lines.observations if (t := line.temperature_k or temperature_k)]
    notices += temperature_notices(min(temperatures)) if temperatures else []
    is_staged = has_staged_search(measured, model)
    if not is_staged and (measured.counts != 2).any():
        message = "Cloud points and triangles need an activity model, and both liquids of every tie line beside them."
        raise InvalidInput(message, f"observations.{np.flatnonzero(measured.counts != 2)[0]}")
    _warn_of_unused(request, model, lines, is_staged, notices)
    if request.solvent:
        components.index_of(request.solvent, "solvent")
    if request.held_pairs and isinstance(model, ActivityModel):
        notices += range_notices(model, max(temperatures)) or range_notices(model, min(temperatures))
    is_as_in_papers = isinstance(model, UnifacModel) or all(line.whole_liquids for line in lines.observations)
    weighting = request.weighting or (
        "absolute" if is_as_in_papers and request.objective == "least_squares" else "relative"
    )
    completed = narrowed(
        request,
        CompletedTieLineFit,
        components=_with_roles(components, model, lines, measured, is_staged, notices),
        model=model,
        observations=lines.observations,
        basis=None if lines.basis == "mole" else lines.basis,
        temperature_k=temperature_k or request.temperature_k,
        weighting=weighting,
        tau_form=_tau_form(request, model, measured, temperatures, is_staged and weighting == "relative", notices),
        solvent=request.solvent or lines.solvent,
        preset=None,
        dataset_id=None,
    )
    notices += problem_of(completed).notices
    return completed


def take_lines(candidate: TieLineFit, source: TieLineFit, catalog: Catalog) -> TieLineFit:
    """Listed lines follow their components, if the candidate has the same ones in another order."""
    lines = source.observations
    theirs, ours = (
        [name_key(each.name) for each in fit.optional_part("components") or []] for fit in (source, candidate)
    )
    if (
        lines
        and theirs != ours
        and sorted(theirs) == sorted(ours)
        and all(line.component_count == len(ours) for line in lines)
    ):
        lines = [reordered(line, [theirs.index(name) for name in ours]) for line in lines]
    return candidate.model_copy(update={"observations": lines, "dataset_id": source.dataset_id, "basis": source.basis})


def _default_temperature(request: TieLineFit, lines: GivenLines) -> float | None:
    """For the rows that have none of their own."""
    rows = [str(k) for k, line in enumerate(lines.observations, 1) if line.temperature_k is None]
    if 0 < len(rows) < len(lines.observations) and request.optional_part("temperature_k") is None:
        more = f" and {len(rows) - MOST_ROWS_NAMED} more" if len(rows) > MOST_ROWS_NAMED else ""
        message = f"These rows have no temperature: {', '.join(rows[:MOST_ROWS_NAMED])}{more}. Give temperature_k."
        raise InvalidInput(message, "temperature_k")
    return float(request.part("temperature_k")) if rows else None


def _model(request: TieLineFit, components: int, notices: list[Notice]) -> TieLineModel:
    model: TieLineModel | None = request.optional_part("model")
    if model is None:
        notices.append(
            Notice(code="model_assumed", message=f"No model was named, so it is NRTL with α = {USUAL_ALPHA}.")
        )
        return NrtlModel(type="nrtl", alpha=USUAL_ALPHA)
    # Given values of τ mean nothing without the α that they were fitted with, so none is assumed for those.
    if isinstance(model, NrtlModel | NrtlDebyeHuckelModel) and model.alpha is None and model.form is None:
        notices.append(Notice(code="model_assumed", message=f"No α was given, so it is {USUAL_ALPHA}."))
        model = model.model_copy(update={"alpha": USUAL_ALPHA})
    if model.type == "nrtl_debye_huckel":
        notices.append(NOT_CERTIFIED)
    return model.for_any_notation(components) if isinstance(model, PairModel) else model


def _tau_form(
    request: TieLineFit,
    model: TieLineModel,
    measured: Measured,
    temperatures: list[float],
    follows_traces: bool,
    notices: list[Notice],
) -> TauForm | None:
    if not isinstance(model, PairModel):
        return None
    span = max(temperatures) - min(temperatures)
    distinct = len(set(temperatures))
    # Near a critical point, a whole cloud curve may lie within a kelvin or two.
    is_cloud_curve = measured.feeds.shape[1] == 2 and (measured.counts == 1).any() and distinct > 2
    if request.tau_form:
        form = request.tau_form
    elif span <= SAME_TEMPERATURE_K and not is_cloud_curve:
        form = "constant" if model.form in (None, "tau") else "b_over_t"
    elif follows_traces and span >= WIDE_SPAN_K and distinct >= MANY_TEMPERATURES:
        form = "a_plus_b_over_t_plus_e_ln_t"
    else:
        form = "a_plus_b_over_t"
    if distinct < (needed := {"a_plus_b_over_t": 2, "a_plus_b_over_t_plus_e_ln_t": 3}.get(form, 1)):
        raise InvalidInput(f"That form needs {needed} temperatures, and the data have {distinct}.", "tau_form", form)
    if form == "constant" and distinct > 1:
        message = (
            f"The data run from {min(temperatures):g} to {max(temperatures):g} K, and τ is the same at all of them."
        )
        notices.append(Notice(code="temperature_ignored", message=message))
    return form


def _warn_of_unused(
    request: TieLineFit, model: TieLineModel, lines: GivenLines, is_staged: bool, notices: list[Notice]
) -> None:
    salts = {line.salt_wt_pct for line in lines.observations} - {None}
    temperatures = {line.temperature_k for line in lines.observations}
    has_other_temperature = request.temperature_k is not None and not temperatures & {None, request.temperature_k}
    reasons = (
        (is_staged and request.evaluations, "evaluations has no effect where both liquids were measured. Use starts."),
        (not is_staged and request.starts, "starts has no effect unless both liquids were measured. Use evaluations."),
        (request.tau_form and not isinstance(model, PairModel), "tau_form has no effect, since this model has no τ."),
        (
            len(salts) > 1 and model.type != "peng_robinson",
            "The lines differ in salt_wt_pct, which this model ignores.",
        ),
        (has_other_temperature, "temperature_k has no effect, since every line has its own."),
    )
    notices += [Notice(code="no_effect", message=message) for applies, message in reasons if applies]


def _with_roles(
    components: Components,
    model: TieLineModel,
    lines: GivenLines,
    measured: Measured,
    is_staged: bool,
    notices: list[Notice],
) -> list[Component]:
    """An oil or a water that is not stated is the component that the data put in that phase."""
    by_role = np.array([not line.whole_liquids for line in lines.observations])
    if is_staged and not by_role.any() and not model.uses_roles:
        return components.each
    if not components.has_oil_and_water:
        raise InvalidInput("A tie-line fit needs an oil and water among the components.", "components")
    stated = components.stated_roles()
    parts = list(components.each)
    liquids = np.where(np.isnan(measured.liquids), measured.feeds[:, None], measured.liquids)
    enrichment = (liquids[by_role, 1] - liquids[by_role, 0]).sum(axis=0)
    spare = [k for k, role in enumerate(stated) if role not in ROLES]
    if enrichment.any():
        for role, most in (("oil", max), ("water", min)):
            if role not in stated:
                chosen = most(spare, key=lambda k: enrichment[k])
                spare.remove(chosen)
                parts[chosen] = parts[chosen].model_copy(update={"role": role})
    roles = dict(zip(Components(parts).roles(), ROLES, strict=True))
    guessed = [f"{parts[k].name} as the {role}" for k, role in roles.items() if k < len(parts) and role not in stated]
    if not model.uses_roles:
        guessed = [] if is_staged else [each for each in guessed if not each.endswith("surfactant")]
    if guessed:
        message = f"Winsor took {' and '.join(guessed)}. If that is wrong, give each its role."
        notices.append(Notice(code="roles_assumed", message=message))
    return [each.model_copy(update={"role": roles.get(k)}) for k, each in enumerate(parts)]
