"""Fit Hand's model inside a file's own rules, and measure the file by reading it back.

The fit is by least squares. A formulation that already has Hand's model keeps its parameters, unless the file would
make a phase's volume fraction wrong by over 0.01.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.brine.salinity import GRAMS_PER_100ML
from models.microemulsion.hand import NO_SLOPES, Hand, with_film_of
from models.microemulsion.partitioning import AllAtInterface
from models.microemulsion.phases import TYPE_III
from models.microemulsion.tension import ACOSTA, HUH
from service.errors import InvalidInput
from service.formulations.schema import HandModel
from service.formulations.system import build_system, describe_hand
from service.microemulsion.inputs.sample import Sample
from service.schema import as_typed
from service.simulators.chem2d import read_phase_block, write_phase_block
from service.simulators.options import conditions_of, optimum_of, optimum_or_none
from service.simulators.schemas import HandMatch, Written
from service.simulators.tension import if_tension_is_poor, measure_tension
from service.wording.notices import Notice
from service.wording.terms import with_unit
from solvers.microemulsion.hand_match import Match, Mismatch, Mixture, match_hand, mismatch
from solvers.microemulsion.system import System

MATCH_POINTS, CHECK_POINTS = 121, 4001
# In a phase's volume fraction. Hand's own parameters are refitted only if the file makes them worse than the first.
GOOD_MATCH, POOR_MATCH = 0.01, 0.05
# Up to this, an error in a volume is the usual price of keeping the tension.
PRICE_OF_TENSION = 0.25


class HandFile(NamedTuple):
    """`read` gives the formulation's own composition as the reader of that text sees it.

    `is_plain` says that the file holds only B = -1, F = 1 and an optimum midway between its limits.
    `has_tension` says that it holds the tension's constants, which are set at the optimum.
    """

    write: Callable[[Hand], str]
    read: Callable[[str], Mixture]
    is_plain: bool = False
    has_slopes: bool = True
    has_tension: bool = False

    def read_back(self, hand: Hand) -> Mixture:
        try:
            return self.read(self.write(hand))
        except InvalidInput as error:
            raise InvalidInput(f"This format cannot hold the formulation. {error.message}", "format") from None


def export_hand(sample: Sample, salinities: Floats, match: Match) -> Written:
    """The text is a `model` for the same formulation."""
    is_acosta = sample.system.tension.kind == ACOSTA

    def read(text: str) -> Mixture:
        changes = {"model": HandModel.model_validate_json(text), "soap": None} | ({"ift": None} if is_acosta else {})
        system = build_system(sample.prepared.formulation.model_copy(update=changes))
        return Mixture(system, system.own_cell(0.0, sample.cell.conditions, sample.cell.hardness))

    file = HandFile(lambda hand: describe_hand(hand).model_dump_json(indent=2, exclude={"estimates"}) + "\n", read)
    written = write_and_measure(sample, file, best_hand(sample, file, salinities, match), salinities, match, False)
    if is_acosta:
        written.losses.append("Acosta's tension needs HLD-NAC, so choose another ift to go with this model.")
    if sample.system.soap:
        written.losses.append("Soap needs HLD-NAC, so delete the formulation's soap to use this model.")
    return written


def export_chem2d(sample: Sample, salinities: Floats, match: Match, title: str) -> Written:
    tension = sample.system.tension
    if tension.kind == ACOSTA:
        tension = tension._replace(kind=HUH)

    def read(text: str) -> Mixture:
        recipe = sample.system.recipe
        hand = read_phase_block(text).hand
        system = System(recipe, AllAtInterface(), hand, tension, GRAMS_PER_100ML)
        return Mixture(system, system.own_cell())

    file = HandFile(lambda hand: write_phase_block(hand, title), read, has_slopes=False)
    written = write_and_measure(sample, file, best_hand(sample, file, salinities, match), salinities, match)
    written.losses.append("The block holds no tension, viscosity or critical micelle concentration. CSEOPT is in g/mL.")
    if sample.system.effective_salinity:
        written.losses.append(
            "The block has no effective-salinity slopes. Its limits are the brine's own salinities, with this "
            "temperature, alcohol and calcium."
        )
    if sample.system.recipe.cosolvents:
        written.losses.append("CHEM2D counts all alcohol as surfactant. The match and its volume error include that.")
    return written


def best_hand(sample: Sample, file: HandFile, salinities: Floats, match: Match, type_i_at: float | None = None) -> Hand:
    """In the file's unit of salinity. A fitted lower limit is held above the salinity `type_i_at`."""
    source = Mixture(sample.system, sample.cell)
    own = sample.system.model
    slopes = own.height_slopes if isinstance(own, Hand) and file.has_slopes else NO_SLOPES
    # Any parameters will do to learn how the file's reader partitions, and what salinity it sees.
    copy = file.read_back(Hand(0.8, 1.0, 1.2, (0.05, 0.05, 0.05), height_slopes=slopes))

    def error(hand: Hand) -> float:
        return mismatch(source, file.read_back(hand), even_steps(salinities, CHECK_POINTS)).volume_fraction

    candidates = []
    if isinstance(own, Hand) and (not file.is_plain or own.power == own.tie_line_exponent == 1.0):
        candidates.append(_carried_over(own, source, copy, file))
        if error(candidates[0]) <= GOOD_MATCH:
            return candidates[0]
    optimum_of(sample)
    if TYPE_III not in source.flash(even_steps(salinities, CHECK_POINTS)).split.winsor_type:
        message = (
            "The formulation never has three phases at these salinities, so they say little about Hand's parameters. "
            "Use a wider sweep, less surfactant, or an oil_fraction nearer 0.5."
        )
        sample.notices.append(Notice(code="poorly_determined", message=message))
    fitted = match_hand(
        source, copy, even_steps(salinities, MATCH_POINTS), match, file.is_plain, file.has_tension, type_i_at
    )
    return min([*candidates, fitted], key=error) if match == "volumes" else fitted


def write_and_measure(
    sample: Sample, file: HandFile, hand: Hand, salinities: Floats, match: Match, is_by_volume: bool = True
) -> Written:
    scale = sample.system.salinity_scale
    copy = file.read_back(hand)
    checked = even_steps(salinities, CHECK_POINTS)
    error = mismatch(Mixture(sample.system, sample.cell), copy, checked)
    sample.notices.extend(_if_volumes_are_off(error, match, scale.unit))
    tension = None
    if (optimum := optimum_or_none(sample)) is not None:
        tension = measure_tension(sample, copy, optimum, checked)
        if file.has_tension or match != "volumes":
            sample.notices.extend(if_tension_is_poor(tension, file.has_tension))
    assert isinstance(copy.system.model, Hand)
    unit = copy.system.salinity_scale.unit
    model = describe_hand(_with_limits(copy.system.model, lambda salinity: scale.from_unit(salinity, unit)))
    volumes = HandMatch(
        model=model,
        largest_volume_error=error.volume_fraction,
        at_salinity=error.salinity,
        salinity_range=[checked[0], checked[-1]],
    )
    at_middle = sample.cell._replace(salinity=np.array([model.optimum_salinity]))
    return Written(
        file.write(hand), _losses(sample), sample.warnings(at_middle, is_by_volume), hand=volumes, tension=tension
    )


def _if_volumes_are_off(error: Mismatch, match: Match, salinity_unit: str) -> list[Notice]:
    if error.volume_fraction <= POOR_MATCH:
        return []
    where = with_unit("salinity", error.salinity, 4, salinity_unit)
    message = f"A phase volume is off by {error.volume_fraction:.2f} of the total, at a salinity of {where}."
    if match != "volumes":
        message += ' That is the price of keeping the tension. For closer volumes, set match to "volumes".'
        if error.volume_fraction <= PRICE_OF_TENSION:
            return [Notice(code="volumes_given_up", message=message)]
    return [Notice(code="poor_match", message=message)]


def _carried_over(hand: Hand, source: Mixture, copy: Mixture, file: HandFile) -> Hand:
    """What the file has no slope for is built into its limits and heights."""
    if not file.has_slopes:
        partition = source.system.partition_in(source.system.with_film(source.cell))
        hand = with_film_of(hand, partition.pseudo, partition.held)
    # The typical critical micelle concentration that a file may need is no reason to move a limit.
    alike = copy._replace(system=replace(copy.system, critical_micelle_wt_pct=source.system.critical_micelle_wt_pct))
    return _with_limits(hand, lambda salinity: alike.effective_from(source, salinity))


def _with_limits(hand: Hand, convert: Callable[[float], float]) -> Hand:
    salinities = (hand.lower_salinity, hand.optimum_salinity, hand.upper_salinity)
    lower, optimum, upper = (as_typed(convert(salinity), digits=13) for salinity in salinities)
    return hand._replace(lower_salinity=lower, optimum_salinity=optimum, upper_salinity=upper)


def even_steps(salinities: Floats, count: int) -> Floats:
    return np.linspace(salinities.min(), salinities.max(), count)


def _losses(sample: Sample) -> list[str]:
    if isinstance(sample.system.model, Hand):
        return []
    where = f" ({conditions})" if (conditions := conditions_of(sample)) else ""
    return [
        f"Hand's parameters are matched at this composition, temperature, pressure and oil{where}, "
        "and do not follow them."
    ]
