"""Say where a campaign's scans do not bear out its model, and say what holds for many scans once."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import combinations_with_replacement

import numpy as np

from models.arrays import Floats
from service.fitting.campaign.terms import varies
from service.wording.notices import Notice, distinct
from service.wording.terms import fields_in_words, listed
from solvers.fitting.campaigns.diagnostics import Residuals
from solvers.fitting.campaigns.intervals import LEAST_FREEDOM
from solvers.fitting.campaigns.mixed import RATIO, SALINITY, USUAL_SCATTER

SYMBOLS = {SALINITY: "S*", RATIO: "σ*"}
# The chance of any false alarm, in each of the two families of tests.
FALSE_ALARMS = 0.05
# In the logarithm. Smaller effects do not matter, however sure they are.
LEAST_EFFECT, LEAST_DISAGREEMENT = 0.015, 0.05
# About twice what repeats of one scan differ by.
LARGE_SCATTER = {SALINITY: 0.06, RATIO: 0.12}
# What is in quotes is a name, even if it holds digits.
_NAME_OR_NUMBER = re.compile(r"((?<!\w)'[^']*')|\d[\d.,]*(?:e[+-]?\d+)?")


def disagreeing_scans(residuals: Residuals, names: list[str]) -> dict[int, Notice]:
    found = {}
    for outcome, symbol in reversed(SYMBOLS.items()):
        for k, alone in enumerate(np.eye(len(names))):
            surprise = residuals.surprise(outcome, alone)
            if surprise and surprise.chance < FALSE_ALARMS / (2 * len(names)) and surprise.size > LEAST_DISAGREEMENT:
                message = (
                    f"{symbol} of {names[k]!r} is a factor of {np.exp(min(surprise.size, 50.0)):.3g} from what the "
                    "others predict. It stays in the fit and widens every interval. Check its labels, or repeat it."
                )
                found[k] = Notice(code="scan_disagrees", message=message)
    return found


def missing_term_notices(residuals: Residuals, variables: dict[str, Floats]) -> list[Notice]:
    """Try each variable, each square and each product as one more term, and name the one that helps most."""
    scaled = {
        fields_in_words(name): (values - values.mean()) / values.std()
        for name, values in variables.items()
        if varies(values)
    }
    terms = {f"move with {name}": values for name, values in scaled.items()}
    for first, second in combinations_with_replacement(scaled, 2):
        label = f"curve with {first}" if first == second else f"depend on {first} and {second} jointly"
        product = scaled[first] * scaled[second]
        if varies(product):
            terms[label] = product - product.mean()
    tests = [
        (surprise, f"{symbol} seems to {label}")
        for outcome, symbol in SYMBOLS.items()
        for label, term in terms.items()
        if (surprise := residuals.surprise(outcome, term))
    ]
    sure = [test for test in tests if test[0].chance < FALSE_ALARMS / len(tests) and test[0].size > LEAST_EFFECT]
    if not sure:
        return []
    surprise, finding = min(sure)
    message = (
        f"{finding}, by about {surprise.size:.0%}, and the model has no such term. The intervals count that as "
        "scatter, so predictions far from the middle of the campaign may be further off than they say."
    )
    return [Notice(code="lack_of_fit", message=message)]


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


def merged(notices_by_scan: Iterable[tuple[str | None, list[Notice]]]) -> list[Notice]:
    """Warnings are alike if they differ only in their numbers. One that holds for every scan needs no list."""
    alike: dict[tuple[str, str, int], dict[str, str]] = {}
    scan_count = 0
    for name, notices in notices_by_scan:
        scan_count += 1
        # A scan's second warning of one shape is merged with the other scans' second, so that none is lost.
        seen = Counter[str]()
        for notice in distinct(notices):
            shape = _NAME_OR_NUMBER.sub(lambda found: found[1] or "#", notice.message)
            seen[shape] += 1
            alike.setdefault((notice.code, shape, seen[shape]), {})[repr(name)] = notice.message
    return [Notice(code=code, message=_one_message(messages, scan_count)) for (code, *_), messages in alike.items()]


def _one_message(messages_by_scan: dict[str, str], scan_count: int) -> str:
    names, messages = list(messages_by_scan), list(messages_by_scan.values())
    if len(set(messages)) > 1:
        return f"In {names[0]}: {messages[0]} The same holds, with other numbers, in {listed(names[1:])}."
    return messages[0] if len(names) == scan_count else f"In {listed(names)}: {messages[0]}"
