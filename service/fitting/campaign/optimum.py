"""What a campaign's fit reports of its surface: the optimum in the formulation's own state, and the bends."""

import numpy as np

from models.errors import InvalidState
from service.fitting.campaign.anchoring import FIELDS
from service.fitting.campaign.surface import Surface
from service.fitting.results.campaign import Bend
from service.fitting.results.fit import FitResult
from service.fitting.results.optimum import FittedOptimum, OptimumValue
from service.wording.terms import capitalised, fields_in_words
from solvers.fitting.campaigns.diagnostics import VAGUE
from solvers.fitting.campaigns.mixed import RATIO, SALINITY

SYMBOLS = {SALINITY: "S*", RATIO: "σ*"}
# In the logarithm. A smaller bend leaves a parameter as good as the optimum.
NOTICEABLE = 1e-3


def add_own_optimum(result: FitResult, surface: Surface) -> None:
    """The formulation is anchored there. The parameters stay those of the straight trend, and say so."""
    assert result.formulation is not None
    try:
        local = surface.at(surface.own)
    except InvalidState:
        return
    centre = local.outcomes[0]
    reach = surface.reach(local.slopes)[0]
    deviations = surface.deviations(local.slopes)[0]
    is_between = bool(surface.bends.between_levels(surface.own))
    values = {}
    for outcome, name in FIELDS.items():
        is_known = 0.0 < deviations[outcome] < VAGUE
        if parameter := result.parameters.get(name):
            if np.isclose(np.log(parameter.value), local.straight[0, outcome], rtol=0.0, atol=1e-9):
                is_known = parameter.interval is not None
            if is_between or abs(local.bent_by[0, outcome]) > NOTICEABLE:
                parameter.holds_for = ", ".join(filter(None, [parameter.holds_for, "without bends"]))
        ends = np.exp(centre[outcome] + np.array([-1.0, 1.0]) * reach[outcome]).tolist() if is_known else None
        values[outcome] = OptimumValue(value=np.exp(centre[outcome]), interval=ends)
    result.optimum = FittedOptimum(salinity=values[SALINITY], solubilization_ratio=values[RATIO])
    result.formulation = surface.anchored(result.formulation, surface.own)


def bends_of(surface: Surface) -> list[Bend]:
    """The surest first."""
    first = len(surface.model.terms)
    position = surface.solution.position
    found = []
    for k, term in enumerate(surface.bends.terms, start=first):
        slopes = np.zeros((len(surface.freedom), position.size))
        slopes[term.outcome, k] = term.spread
        size = term.spread * position[k]
        reach = surface.reach(slopes)[term.outcome]
        names = list(dict.fromkeys(term.variables))
        words = [fields_in_words(name) for name in names]
        what = f"bends with {words[0]}" if len(words) == 1 else f"depends on {words[0]} and {words[1]} jointly"
        bend = Bend(
            outcome=FIELDS[term.outcome],
            variables=names,
            description=capitalised(f"{SYMBOLS[term.outcome]} {what}"),
            size_pct=100.0 * size,
            interval_pct=[100.0 * (size - reach), 100.0 * (size + reach)],
            is_shown=bool(abs(size) > reach),
        )
        found.append((abs(size) / reach, bend))
    return [bend for _, bend in sorted(found, key=lambda each: -each[0])]
