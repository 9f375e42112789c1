"""Read and write the PHASE block of a CHEM2D deck.

Five records follow the first line that begins with PHASE. They are read as Fortran reads free-format numbers.

    CSELI CSEUI CSEOPT      the window's limits as multiples of the optimum; the optimum, in g/mL
    C2PLC C2PRC             the left and right plait points
    C3MAX0 C3MAX1 C3MAX2    heights, turned into A by the B = -1 formula, as the program does
    B1 B2 B3                must be equal, or phases would jump between types
    F1 F2 F3                must be equal, but an F1 or F2 of zero puts that plait point in its corner

Winsor's numbers differ from the report's sample output, because the program has four faults:

- It never sets its tie-line constants α and β for Type II, so its search fails and loses most of the surfactant.
- In Type II(+), the range that it searches runs past the plait point.
- Its tolerance is about as large as the number that it solves for.
- Its A changes from one straight line to the other at the middle of the window, and not at the optimum.
"""

from typing import NamedTuple

from pydantic import ValidationError

from models.microemulsion.hand import Hand, constant_from_height, height_from_constant
from service.errors import InvalidInput
from service.formulations.schema import HandModel
from service.formulations.system import build_hand, describe_hand
from service.simulators.comments import comment
from service.simulators.fortran import Record, read_record
from service.wording.notices import Notice

# CSEOPT is salt's share of the brine, which Winsor reads as g/mL.
G_PER_100ML = 100.0
RECORDS = ("CSELI CSEUI CSEOPT", "C2PLC C2PRC", "C3MAX0 C3MAX1 C3MAX2", "B1 B2 B3", "F1 F2 F3")


class PhaseBlock(NamedTuple):
    """Salinities are in g/100 mL. `heights` are as written in the deck."""

    hand: Hand
    heights: list[float]
    notices: list[Notice]


def write_phase_block(hand: Hand, title: str) -> str:
    """The program turns heights into A by the B = -1 formula whatever B is, so they are written that way."""
    optimum = hand.optimum_salinity
    records = (
        (hand.lower_salinity / optimum, hand.upper_salinity / optimum, optimum / G_PER_100ML),
        (hand.left_plait_point, hand.right_plait_point),
        [height_from_constant(constant, 1.0) for constant in hand.constants],
        [-hand.power] * 3,
        [hand.tie_line_exponent] * 3,
    )
    lines = [" " + " ".join(f"{value:.15G}" for value in record) for record in records]
    return "\n".join([f"PHASE BEHAVIOR DATA: {comment(title, 58)}", *lines, ""])


def read_phase_block(deck: str) -> PhaseBlock:
    salinities, plaits, heights, exponents, ties = _read_records(deck)
    _check_records(salinities, heights, exponents, ties)
    lower, upper, optimum = salinities.values
    left, right = plaits.values
    notices = []
    # F1 or F2 of zero is not an exponent: it puts that plait point in its corner.
    moved_left, moved_right = left if ties.values[0] else 0.0, right if ties.values[1] else 1.0
    if (moved_left, moved_right) != (left, right):
        message = "An F of zero puts its plait point in the corner, in Type III too."
        notices.append(Notice(code="plait_point_in_corner", message=message))
    # These bounds only keep the arithmetic finite. The schema's are narrower.
    power = min(max(-exponents.values[0], 1e-3), 1e2)
    fresh, optimal, salty = (constant_from_height(height, 1.0) for height in heights.values)
    optimum *= G_PER_100ML
    hand = Hand(
        lower_salinity=lower * optimum,
        optimum_salinity=optimum,
        upper_salinity=upper * optimum,
        constants=(fresh, optimal, salty),
        left_plait_point=moved_left,
        right_plait_point=moved_right,
        power=power,
        tie_line_exponent=next((value for value in ties.values if value), 1.0 / power),
    )
    by_field = {"binodal_exponent": exponents, "tie_line_exponent": ties, "binodal_heights": heights}
    try:
        model: HandModel = describe_hand(hand)
        return PhaseBlock(build_hand(model), heights.values, notices)
    except ValidationError as error:
        complaints = {str(each["loc"][0]): each["msg"] for each in error.errors()}
        # A bad exponent spoils the heights too, and is the cause.
        field = "binodal_exponent" if "binodal_exponent" in complaints else next(iter(complaints))
        raise by_field.get(field, plaits).error(f"{field}: {complaints[field]}.") from None
    except InvalidInput as error:
        raise plaits.error(error.message) from None


def _read_records(deck: str) -> list[Record]:
    lines = deck.split("\n")
    title = next((number for number, line in enumerate(lines, start=1) if line.startswith("PHASE")), None)
    if title is None:
        raise InvalidInput("No line begins with PHASE in columns 1-5, so the deck has no phase block.", "deck")
    records = []
    line = title + 1
    for names in RECORDS:
        records.append(read_record(lines, line, names.split()))
        line = records[-1].last_line + 1
    return records


def _check_records(salinities: Record, heights: Record, exponents: Record, ties: Record) -> None:
    lower, upper, optimum = salinities.values
    if not (0.0 <= lower < 1.0 < upper < 1e3 and 1e-9 < optimum < 0.6):
        raise salinities.error(
            "CSELI and CSEUI must be multiples of the optimum either side of 1, and CSEOPT a fraction under 0.6."
        )
    if not all(0.0 < height < 1.0 for height in heights.values):
        raise heights.error("each height must be between 0 and 1.")
    if len(set(exponents.values)) > 1:
        raise exponents.error("B1, B2 and B3 differ. Winsor has one exponent, so that phases do not jump.")
    if len(set(ties.values) - {0.0}) > 1:
        raise ties.error("F1, F2 and F3 differ. Winsor has one exponent, so that phases do not jump.")
