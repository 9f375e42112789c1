"""Keep the salinity gradient: a drive that is Type I for the formulation should be Type I in the deck."""

import math
from collections.abc import Callable

import numpy as np

from models.microemulsion.hand import Hand
from models.microemulsion.phases import TYPE_I
from service.wording.notices import Notice
from service.wording.terms import with_unit
from solvers.microemulsion.hand_match import Mixture
from solvers.microemulsion.salinity import brine_salinity

# The factor by which a `balanced` deck's tension may be off in Type III.
MOST_TENSION_FACTOR = 1.6
# A drive that must be fresher than this share of the one that was asked for is another flood.
LEAST_SHARE_OF_DRIVE = 0.5


def loses_gradient(source: Mixture, deck: Mixture, drive: float) -> bool:
    return _is_type_i(source, drive) and not _is_type_i(deck, deck.salinity_from(source, drive))


def held_limit_notice(volume_error_if_free: float) -> Notice:
    message = (
        "The deck's lower limit is held above the drive, which keeps that Type I. Without drive_salinity, the largest "
        f"error in a phase volume would be {volume_error_if_free:.2f}."
    )
    return Notice(code="volumes_given_up", message=message)


def lost_gradient_notice(source: Mixture, deck: Mixture, drive: float, by_volumes: Callable[[], Mixture]) -> Notice:
    """`by_volumes` makes the deck that matches the volumes, to see whether that would help."""
    assert isinstance(deck.system.model, Hand)
    scale, in_deck = source.system.salinity_scale, deck.system.salinity_scale
    anions = brine_salinity(deck.system, deck.cell, deck.system.model.lower_salinity)
    highest = _rounded_down(scale.from_unit(anions, in_deck.unit))
    drive_at, limit = (with_unit("salinity", each, salinity_unit=scale.unit) for each in (drive, highest))
    if highest >= LEAST_SHARE_OF_DRIVE * drive:
        remedy = "give that as drive_salinity"
    elif loses_gradient(source, by_volumes(), drive):
        remedy = 'set match to "volumes", which gives up the tension, and give a somewhat lower drive_salinity'
    else:
        remedy = 'set match to "volumes", which gives up the tension'
    message = (
        f"The drive, at {drive_at}, is Type I for the formulation but not in the deck, whose Type III range is wider. "
        f"The deck is Type I up to {limit}. To keep the salinity gradient, {remedy}."
    )
    return Notice(code="drive_not_type_i", message=message)


def _is_type_i(mixture: Mixture, salinity: float) -> bool:
    """Hand's lower limit counts, since with less oil than this cell's a flood meets three phases right above it."""
    equilibrium = mixture.flash(np.array([salinity]))
    model = mixture.system.model
    if isinstance(model, Hand):
        return bool(equilibrium.salinity.item(0) <= model.lower_salinity)
    return bool(equilibrium.split.winsor_type.item(0) == TYPE_I)


def _rounded_down(value: float) -> float:
    """To three figures."""
    if not value > 0.0:
        return 0.0
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    return step * math.floor(value / step)
