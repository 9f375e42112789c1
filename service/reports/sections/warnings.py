"""A fit's warnings, by their levels."""

from collections.abc import Iterable

from service.jobs.fits import FitJob
from service.reports.blocks import Bullets
from service.wording.codes import LEVELS, Level
from service.wording.notices import Notice, at_level
from service.wording.terms import capitalised, fields_in_words

COUNTED_FROM_ZERO = "These warnings count observations from 0, as that release did. The tables here count from 1."


def said_at(level: Level, notices: Iterable[Notice]) -> list[str]:
    return [capitalised(fields_in_words(notice.message)) for notice in at_level(level, notices)]


def by_level(notices: list[Notice]) -> list[Bullets]:
    """Doubts in full. The rest are folded."""
    return [Bullets(title, said_at(level, notices), is_folded=level != "doubt") for level, title in LEVELS.items()]


def on_counting(job: FitJob, notices: Iterable[Notice]) -> list[str]:
    """Release 0.1, which left no record of itself, counted otherwise."""
    is_needed = job.computed_by is None and any(notice.field == "observations" for notice in notices)
    return [COUNTED_FROM_ZERO] if is_needed else []
