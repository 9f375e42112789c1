"""A fit's warnings, with the API's names put in words."""

import re
from collections.abc import Iterable

from service.fitting.results.fit import FitSummary
from service.reports.labels import Labels
from service.wording.notices import Notice
from service.wording.terms import capitalised, fields_in_words

# These say what was filled in or held. Any other warning says what may be wrong.
ASSUMPTIONS = {
    "aqueous_volume_assumed",
    "assumed_k_oil",
    "assumed_live_oil",
    "assumed_no_soap",
    "assumed_oil",
    "assumed_oil_fraction",
    "assumed_reference",
    "basis_converted",
    "catalog_k_oil",
    "conditions_from_data",
    "dosed_as_supplied",
    "estimated",
    "estimated_k_oil",
    "model_assumed",
    "parameters_held",
    "roles_assumed",
    "typical_value",
}
COUNTED_FROM_ZERO = "These warnings count observations from 0, as that release did. The tables here count from 1."


def doubts_of(fit: FitSummary, labels: Labels) -> list[str]:
    return _in_words((each for each in fit.warnings if each.code not in ASSUMPTIONS), fit, labels)


def assumptions_of(fit: FitSummary, labels: Labels) -> list[str]:
    return _in_words((each for each in fit.warnings if each.code in ASSUMPTIONS), fit, labels)


def _in_words(notices: Iterable[Notice], fit: FitSummary, labels: Labels) -> list[str]:
    paths = sorted(
        (name for name in (*fit.parameters, *fit.statistics_by_series) if "." in name or "_" in name), key=len
    )
    messages = []
    for notice in notices:
        message = notice.message
        for path in reversed(paths):
            message = labels.in_a_sentence(path).join(re.split(rf"(?<![\w']){re.escape(path)}(?![\w'])", message))
        messages.append(capitalised(fields_in_words(message)))
    is_old = any(re.search(r"observations? \d", message) for message in messages)
    return [*messages, COUNTED_FROM_ZERO] if is_old else messages
