"""What a calibration of UNIFAC varies, and the options of a tie-line fit that it has no use for."""

from dataclasses import dataclass

from models.arrays import Floats
from service.errors import InvalidInput
from service.fitting.tie_lines.schema import TieLineFit
from service.fitting.tie_lines.unknowns import Unknowns
from service.lle.activity_models.calibration import calibration_at
from service.lle.activity_models.unifac import UnifacModel
from service.lle.components import Components
from service.lle.system import NO_SALTS
from service.lle.tie_line_data import GivenLines, as_arrays
from solvers.fitting.problem import Parameter
from solvers.fitting.tie_lines.calibration import NOISE, REACH
from solvers.lle.calibrated import Layout

FIXED_OPTIONS = ("parameters", "held_pairs", "starts", "loss", "objective")


@dataclass(frozen=True)
class CalibrationUnknowns(Unknowns):
    given: UnifacModel

    def model_at(self, values: Floats, covariance: Floats | None = None) -> UnifacModel:
        tables = self.given.tables_for(self.components).names
        calibration = calibration_at(values, tables, self.components, covariance)
        return UnifacModel(type="unifac", tables=tables, calibration=calibration)


def calibration_unknowns(model: UnifacModel, components: Components) -> CalibrationUnknowns:
    """Any calibration that the model has is made anew."""
    plain = UnifacModel(type="unifac", tables=model.tables)
    tables = plain.tables_for(components).names
    layout = Layout(len(tables), len(components))
    named: list[tuple[str, tuple[int, ...]]] = [(f"weight_shift.{table}", ()) for table in tables]
    named += [(f"{family}.{i}.{j}", (i, j)) for i, j in layout.pairs for family in ("symmetric", "asymmetric")]
    if layout.has_ternary:
        named.append(("ternary", ()))
    parameters = tuple(
        Parameter(name, -REACH * spread, REACH * spread, components=pair)
        for (name, pair), spread in zip(named, layout.prior_spreads().tolist(), strict=True)
    )
    return CalibrationUnknowns(plain, components, parameters, None, layout.prior_spreads() / NOISE)


def check_calibration(request: TieLineFit, lines: GivenLines) -> None:
    if request.salt_wt_pct or any(line.salt_wt_pct for line in lines.observations):
        raise InvalidInput(NO_SALTS, "salt_wt_pct")
    if not as_arrays(lines.observations).has_both_liquids:
        raise InvalidInput("A calibration of UNIFAC needs both liquids of every tie line.", "observations")
    changed = [name for name in FIXED_OPTIONS if getattr(request, name) != TieLineFit.model_fields[name].default]
    if request.weighting == "relative":
        changed.append("weighting")
    if changed:
        message = f"A calibration of UNIFAC has its own parameters, priors and objective. Leave {changed[0]} out."
        raise InvalidInput(message, changed[0])
