"""What it takes to repeat a fit: the release, the key and the request."""

import json
import re
from typing import Any

from service import VERSION
from service.fitting.results.fit import FitResult
from service.jobs.fits import FitJob
from service.reports.blocks import Block, Facts, Listing, Paragraph

# In characters. It fits the printed page, so that a copy from a PDF has no line break inside a number.
LINE_WIDTH = 125
_JSON_PIECE = re.compile(r'(?:"(?:[^"\\]|\\.)*"|[^",])+,?')


def computed_by(job: FitJob) -> str:
    return f"Winsor {job.computed_by}" if job.computed_by else "a release of Winsor that was not recorded"


def repeat_blocks(job: FitJob, result: FitResult) -> list[Block]:
    record = [
        ("Computed by", computed_by(job)),
        ("Page drawn by", f"Winsor {VERSION}"),
        ("Job", job.id),
        ("Key", job.cache_key),
        ("Model version", str(job.model_version)),
    ]
    how = (
        "The request below has every property and measurement written out, so it needs no catalog and no dataset. Save "
        "it as request.json and run “winsor fit request.json”, or post it to /v1/fits. The key is a hash of what the "
        "request computes, and of the model version. The release that computed this fit repeats its numbers; a later "
        "one may correct them."
    )
    # As it was stored, so that the release that computed it can read it. The first release knew no names.
    left_out = {"name"} if job.computed_by == "0.1.0" else None
    request = job.request.model_dump(mode="json", exclude=left_out, exclude_unset=True, exclude_none=True)
    return [
        Facts("", record),
        Paragraph(how),
        Listing("Fitted values, unrounded", _lines({name: each.value for name, each in result.parameters.items()})),
        Listing("The request", _lines(request), "request"),
    ]


def _lines(value: Any) -> str:
    """JSON in long lines that break only after a comma."""
    lines = [""]
    for piece in _JSON_PIECE.findall(json.dumps(value, ensure_ascii=False, separators=(",", ":"))):
        if lines[-1] and len(lines[-1]) + len(piece) > LINE_WIDTH:
            lines.append("")
        lines[-1] += piece
    return "\n".join(lines)
