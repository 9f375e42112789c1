"""Say where a campaign's scans do not bear out its model, and say what holds for many scans once."""

from collections.abc import Iterable
from itertools import combinations_with_replacement

import numpy as np

from models.arrays import Floats
from service.fitting.campaign.optimum import SYMBOLS
from service.fitting.campaign.schema import LoadedScan
from service.fitting.campaign.surface import Surface
from service.fitting.campaign.terms import varies
from service.wording.notices import Notice, distinct
from service.wording.terms import fields_in_words, listed
from solvers.fitting.campaigns.diagnostics import Residuals
from solvers.fitting.campaigns.intervals import LEAST_FREEDOM
from solvers.fitting.campaigns.mixed import RATIO, SALINITY, USUAL_SCATTER

# The chance of any false alarm, in each of the two families of tests.
FALSE_ALARMS = 0.05
# In the logarithm. Smaller effects do not matter, however sure they are.
LEAST_EFFECT, LEAST_DISAGREEMENT = 0.015, 0.05
# About twice what repeats of one scan differ by.
LARGE_SCATTER = {SALINITY: 0.06, RATIO: 0.12}
# A scan is no more than a bend if, with repeats as alike as the first, it is within this many standard deviations.
LEAST_SCATTER, LIKE_A_BEND = 0.02, 2.0
# Past this many different warnings of one code, the other scans are only named.
MOST_OF_A_CODE = 3


def disagreeing_scans(residuals: Residuals, surface: Surface, names: list[str]) -> dict[int, Notice]:
    """A scan that is off the straight trend may be the only one that could show a bend, and is then not at fault."""
    found = {}
    bent = Residuals(surface.with_usual_bends(np.full(3, LEAST_SCATTER)))
    is_off = np.abs(bent.left_out_misses()) > LIKE_A_BEND
    for outcome, symbol in reversed(SYMBOLS.items()):
        for k, alone in enumerate(np.eye(len(names))):
            surprise = residuals.surprise(outcome, alone) if is_off[k, outcome] else None
            if surprise and surprise.chance < FALSE_ALARMS / (2 * len(names)) and surprise.size > LEAST_DISAGREEMENT:
                message = (
                    f"{symbol} of {names[k]!r} is a factor of {np.exp(min(surprise.size, 50.0)):.3g} from what the "
                    "others predict. It stays in the fit and widens every interval. Check its labels, or repeat it."
                )
                found[k] = Notice(code="scan_disagrees", message=message)
    return found


def missing_term_notices(residuals: Residuals, surface: Surface) -> list[Notice]:
    """Try each variable, square and product as one more term of the trend, and name the one that helps most."""
    variables = surface.model.independent_variables(surface.trial, surface.model.states)
    scaled = {name: (values - values.mean()) / values.std() for name, values in variables.items() if varies(values)}
    terms: dict[tuple[str, ...], Floats] = {(name,): values for name, values in scaled.items()}
    for first, second in combinations_with_replacement(scaled, 2):
        if varies(product := scaled[first] * scaled[second]):
            terms[first, second] = product - product.mean()
    tests = [
        (surprise, symbol, names)
        for outcome, symbol in SYMBOLS.items()
        for names, term in terms.items()
        if (surprise := residuals.surprise(outcome, term))
    ]
    sure = [test for test in tests if test[0].chance < FALSE_ALARMS / len(tests) and test[0].size > LEAST_EFFECT]
    if not sure:
        return []
    surprise, symbol, names = min(sure)
    message = f"{symbol} seems to {_term_in_words(names)}, by about {surprise.size:.0%}"
    if any(term.variables == names for term in surface.bends.terms):
        message += (
            ". The campaign's predictions and slugs include that. A formulation has no such term, so flash it only "
            "near its own state."
        )
        return [Notice(code="lack_of_fit", message=message, level="assumption")]
    is_fitted = any((term.variable,) == names and SYMBOLS.get(term.outcome) == symbol for term in surface.model.terms)
    message += ", beyond what the model's term for it can follow." if is_fitted else ", and the model has no such term."
    message += (
        " The intervals count that as scatter, so predictions far from the middle of the campaign may be further off "
        "than they say."
    )
    return [Notice(code="lack_of_fit", message=message)]


def _term_in_words(names: tuple[str, ...]) -> str:
    first, *others = map(fields_in_words, names)
    if not others:
        return f"move with {first}"
    return f"curve with {first}" if others == [first] else f"depend on {first} and {others[0]} jointly"


def scatter_notices(scatter: Floats, freedom: Floats) -> list[Notice]:
    notices = []
    for outcome, symbol in SYMBOLS.items():
        if freedom[outcome] < LEAST_FREEDOM - 0.1:
            message = (
                f"Too few scans are to spare to show how {symbol} scatters between them. Its scatter leans on a "
                f"usual {USUAL_SCATTER:.0%}, and a misfit could not be seen. Repeat a scan or two."
            )
            notices.append(Notice(code="scatter_assumed", message=message))
        elif scatter[outcome] > LARGE_SCATTER[outcome]:
            message = (
                f"{symbol} scatters about the model by {scatter[outcome]:.0%}, more than repeated scans usually "
                "differ. The intervals allow for it, but the model may lack a term, or a scan may be mislabelled."
            )
            notices.append(Notice(code="lack_of_fit", message=message))
    return notices


def copied_scan_notices(scans: list[LoadedScan]) -> list[Notice]:
    """Only types come out the same in a true repeat."""
    names_by_tubes: dict[str, list[str]] = {}
    for scan in scans:
        tubes = [tube.model_dump(exclude_none=True, exclude={"label", "weight"}) for tube in scan.observations]
        if any(tube.keys() - {"salinity", "winsor_type"} for tube in tubes):
            names_by_tubes.setdefault(str(tubes), []).append(repr(scan.name))
    copies = [listed(names) for names in names_by_tubes.values() if len(names) > 1]
    if not copies:
        return []
    message = (
        f"These scans have the very same readings: {'; '.join(copies)}. A scan that is counted twice makes every "
        "interval too narrow, so leave out any copy."
    )
    return [Notice(code="scans_identical", message=message)]


def merged(notices_by_scan: Iterable[tuple[str | None, list[Notice]]]) -> list[Notice]:
    """Each warning once, with the scans that it holds for. One that holds for every scan needs no list."""
    scans = list(notices_by_scan)
    by_code: dict[str, dict[str, tuple[Notice, list[str]]]] = {}
    for name, notices in scans:
        for notice in distinct(notices):
            _, names = by_code.setdefault(notice.code, {}).setdefault(notice.message, (notice, []))
            names.append(repr(name))
    said = []
    for by_message in by_code.values():
        alike = list(by_message.values())
        for notice, names in alike[:MOST_OF_A_CODE]:
            said.append(notice.reworded(_where(names, [repr(name) for name, _ in scans]) + notice.message))
        if others := list(dict.fromkeys(name for _, names in alike[MOST_OF_A_CODE:] for name in names)):
            said[-1] = said[-1].reworded(f"{said[-1].message} The like holds in {listed(others)}.")
    return said


def _where(names: list[str], of_all_scans: list[str]) -> str:
    """By the shorter list: the scans themselves, or the rest."""
    if len(names) == len(of_all_scans):
        return ""
    rest = [name for name in of_all_scans if name not in names]
    return f"In every scan but {listed(rest)}: " if 0 < 2 * len(rest) < len(names) else f"In {listed(names)}: "
