"""What a tie-line fit varies, and the model that a set of values stands for."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from service.errors import InvalidInput
from service.fitting.parameters import free_parameters
from service.fitting.tie_lines.schema import CompletedTieLineFit, TauForm
from service.lle.activity_models.pair_model import PairModel
from service.lle.activity_models.pair_table import PairTable, terms_at
from service.lle.components import Components
from service.lle.constant_ratio import TieLineModel
from service.paths import Path, parse_path, value_at, with_values
from service.wording.notices import Notice
from solvers.fitting.problem import Parameter, to_positions
from solvers.fitting.tie_lines.pairs import Pair

TAU, SLOPE, CURVATURE, ALPHA = "tau", "tau_slope_k", "tau_curvature", "alpha"
SYMMETRIC = (ALPHA, "k")
STEEPEST_SLOPE_K, SHARPEST_CURVATURE = 30_000.0, 500.0


def family_of(parameter: Parameter) -> str:
    return parameter.name.partition(".")[0]


def pair_of(parameter: Parameter) -> Pair | None:
    return (min(parameter.components), max(parameter.components)) if len(parameter.components) == 2 else None


class TemperatureLaw(NamedTuple):
    """exponent = tau + tau_slope_k (1/T - 1/T₀) + tau_curvature (ln(T/T₀) + T₀/T - 1), or tau T₀/T for b/T alone.

    T₀ is the middle of the data's temperatures. These terms span a + b/T + e ln T, but are far less correlated.
    """

    form: TauForm
    reference_k: float

    def shapes(self) -> dict[str, Floats]:
        """What one unit of each family of parameters adds to a PairTable's coefficients."""
        t = self.reference_k
        shapes = {TAU: [0.0, t, 0.0, 0.0, 0.0] if self.form == "b_over_t" else [1.0, 0.0, 0.0, 0.0, 0.0]}
        if self.form in ("a_plus_b_over_t", "a_plus_b_over_t_plus_e_ln_t"):
            shapes[SLOPE] = [-1.0 / t, 1.0, 0.0, 0.0, 0.0]
        if self.form == "a_plus_b_over_t_plus_e_ln_t":
            shapes[CURVATURE] = [-np.log(t) - 1.0, t, 1.0, 0.0, 0.0]
        return {family: np.array(shape) for family, shape in shapes.items()}

    def effects(self, temperatures: Floats) -> dict[str, Floats]:
        """What one unit of each family adds to the exponent at each temperature."""
        terms = np.array([terms_at(temperature) for temperature in temperatures])
        return {family: terms @ shape for family, shape in self.shapes().items()}

    def nearest(self, table: PairTable, pair: Pair, temperatures: Floats) -> dict[str, float]:
        """The values that best follow a given pair over the data's temperatures."""
        around = np.linspace(temperatures.min() - 0.5, temperatures.max() + 0.5, 9)
        effects = self.effects(around)
        exponents = np.array([table.exponents(temperature)[pair] for temperature in around])
        values = np.linalg.lstsq(np.column_stack(list(effects.values())), exponents)[0]
        return dict(zip(effects, values.tolist(), strict=True))


@dataclass(frozen=True)
class Unknowns:
    """`law` is None for a model that has no τ. `prior_spreads` are in units of a reading's noise."""

    given: TieLineModel
    components: Components
    parameters: tuple[Parameter, ...]
    law: TemperatureLaw | None
    prior_spreads: Floats | None = None

    def model_at(self, values: Floats) -> TieLineModel:
        model = self.given
        numbers = values.tolist()
        by_path = dict(zip(self._paths, numbers, strict=True))
        if isinstance(model, PairModel) and not self.is_plain_tau:
            table = self.table_at(to_positions(self.parameters, values))
            others = [path for path, each in zip(self._paths, self.parameters, strict=True) if pair_of(each) is None]
            return with_values(model.with_table(table, self.components), {path: by_path[path] for path in others})
        blanks = {}
        for parameter, value in zip(self.parameters, numbers, strict=True):
            family = family_of(parameter)
            if pair_of(parameter) and family not in blanks and not isinstance(getattr(model, family), list):
                blanks[family] = self._blank_matrix(family)
            if family in SYMMETRIC:
                by_path[family, parameter.components[1], parameter.components[0]] = value
        try:
            return with_values(model.model_copy(update=blanks), by_path)
        except IndexError:
            message = f"The model's lists need an entry for each of the {len(self.components)} components."
            raise InvalidInput(message, "model") from None

    def table_at(self, position: Floats) -> PairTable:
        """Of a model with pairs. It is linear in the position, which holds the logarithm of UNIQUAC's τ."""
        assert isinstance(self.given, PairModel) and self.law
        table = self.given.table(self.components)
        shapes = self.law.shapes()
        of_pairs = [(each, value) for each, value in zip(self.parameters, position, strict=True) if pair_of(each)]
        # Each τ comes before the other terms of its law.
        for parameter, value in of_pairs:
            i, j = parameter.components
            family = family_of(parameter)
            if family == TAU:
                table.coefficients[:, i, j] = value * shapes[TAU]
            elif family == ALPHA:
                table.alpha_at_0_c[i, j] = table.alpha_at_0_c[j, i] = value
                table.alpha_per_k[i, j] = table.alpha_per_k[j, i] = 0.0
            else:
                table.coefficients[:, i, j] += value * shapes[family]
        return table

    @cached_property
    def _paths(self) -> list[Path]:
        return [parse_path(each.name) for each in self.parameters]

    @property
    def is_plain_tau(self) -> bool:
        assert isinstance(self.given, PairModel) and self.law
        return self.law.form == "constant" and self.given.form in (None, "tau")

    def _blank_matrix(self, family: str) -> list[list[float]]:
        ideal = 1.0 if family == TAU and self.given.type.startswith("uniquac") else 0.0
        single = getattr(self.given, family)
        return list(np.where(np.eye(len(self.components)), ideal, ideal if single is None else single).tolist())


def choose_unknowns(
    request: CompletedTieLineFit, components: Components, temperatures: Floats, met: set[Pair], notices: list[Notice]
) -> Unknowns:
    """`met` are the pairs that some feed holds together. The data say nothing of the others."""
    model = request.model
    available = model.fit_ranges(len(components))
    law = None
    if isinstance(model, PairModel):
        assert request.tau_form
        law = TemperatureLaw(request.tau_form, round(float(temperatures.min() + temperatures.max()) / 2, 4))
        available = _with_temperature_terms(available, law, temperatures)
        available = _started_from_table(available, model.table(components), law, temperatures)
    available = [each._replace(start=_given_start(model, each)) for each in available]
    chosen = _with_whole_laws(request, available, model.usually_fitted)
    held = {ordered_pair(components, names, f"held_pairs.{k}") for k, names in enumerate(request.held_pairs)}
    unmet = {pair for each in chosen if (pair := pair_of(each)) and pair not in met | held}
    parameters = tuple(each for each in chosen if pair_of(each) not in held | unmet)
    if not parameters:
        raise InvalidInput("Every parameter is held, so there is nothing to fit.", "held_pairs")
    for pair in sorted(unmet):
        message = f"No tie line holds both of {components.pair_label(*pair)}, so that pair was not fitted."
        notices.append(Notice(code="pair_not_measured", message=message))
    if isinstance(model, PairModel):
        _check_given_pairs(model, components, parameters, held, notices)
    return Unknowns(model, components, parameters, law)


def ordered_pair(components: Components, names: list[str], field: str) -> Pair:
    i, j = components.pair_named(names[0], names[1], field)
    return min(i, j), max(i, j)


def _with_temperature_terms(available: list[Parameter], law: TemperatureLaw, temperatures: Floats) -> list[Parameter]:
    """Each term may move the exponent by a third of τ's range, within the data's temperatures."""
    taus = [each for each in available if family_of(each) == TAU]
    added = []
    width = float(np.log(taus[0].upper / taus[0].lower)) if taus[0].logarithmic else taus[0].upper - taus[0].lower
    for family, effect in law.effects(temperatures).items():
        if family != TAU:
            cap = STEEPEST_SLOPE_K if family == SLOPE else SHARPEST_CURVATURE
            limit = min(width / 3.0 / max(np.abs(effect).max(), 1e-12), cap)
            added += [
                Parameter(tau.name.replace(TAU, family), -limit, limit, components=tau.components) for tau in taus
            ]
    return taus + added + [each for each in available if each not in taus]


def _started_from_table(
    available: list[Parameter], table: PairTable, law: TemperatureLaw, temperatures: Floats
) -> list[Parameter]:
    def start(parameter: Parameter) -> float | None:
        if pair_of(parameter) is None:
            return None
        i, j = parameter.components
        if family_of(parameter) == ALPHA:
            return float(table.alphas(law.reference_k)[i, j])
        if not table.is_given[i, j]:
            return None
        value = law.nearest(table, (i, j), temperatures)[family_of(parameter)]
        return float(np.exp(value)) if parameter.logarithmic else value

    return [each._replace(start=start(each)) for each in available]


def _given_start(model: TieLineModel, parameter: Parameter) -> float | None:
    if isinstance(model, PairModel) and pair_of(parameter):
        return parameter.start
    value = value_at(model, parse_path(parameter.name))
    return None if value is None else float(value)


def _with_whole_laws(
    request: CompletedTieLineFit, available: list[Parameter], usual: tuple[str, ...]
) -> list[Parameter]:
    """Choosing a τ frees every term of its law."""
    chosen = {each.name: each for each in free_parameters(request.parameters or usual, available)}
    in_law = (TAU, SLOPE, CURVATURE)
    freed = {each.components for each in chosen.values() if family_of(each) in in_law}
    return [
        chosen.get(each.name, each)
        for each in available
        if each.name in chosen or (family_of(each) in in_law and each.components in freed)
    ]


def _check_given_pairs(
    model: PairModel, components: Components, parameters: tuple[Parameter, ...], held: set[Pair], notices: list[Notice]
) -> None:
    is_given = model.table(components).is_given
    for pair in sorted(held):
        if not is_given[pair]:
            message = f"To hold {components.pair_label(*pair)}, give its values in the model's aspen, dechema or tau."
            raise InvalidInput(message, "held_pairs")
    is_fitted = np.zeros_like(is_given)
    for parameter in parameters:
        if family_of(parameter) == TAU:
            is_fitted[parameter.components] = True
    if not (is_given | is_fitted).all():
        if not is_fitted.any():
            raise InvalidInput("The model needs tau, since tau is not fitted.", "model.tau")
        names = ", ".join(
            f"τ({components.names[i]}, {components.names[j]})" for i, j in np.argwhere(~(is_given | is_fitted))
        )
        notices.append(Notice(code="held_at_ideal", message=f"Neither given nor fitted, and so ideal: {names}."))
    if not is_given.all() and (refitted := np.argwhere(np.triu(is_given & is_fitted))).size:
        labels = ", ".join(components.pair_label(i, j) for i, j in refitted)
        message = f"The values given for {labels} were only a start. To keep them, list the pair as held."
        notices.append(Notice(code="given_pair_refitted", message=message))
