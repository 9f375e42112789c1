"""The client and the command show doubts, count assumptions, and keep notes for the details."""

from rich.console import Console

from service.cli.tables import print_warnings
from winsor_client import doubts, warning_lines

WARNINGS = [
    {"code": "no_effect", "message": "Unused.", "level": "note", "field": None},
    {"code": "estimated", "message": "Guessed.", "level": "assumption", "field": None},
    {"code": "typical_value", "message": "May be off.", "level": "doubt", "field": "optimum_salinity"},
]
IN_FULL = ["Warning: May be off.", "Assumption: Guessed.", "Note: Unused."]


def printed(details):
    console = Console(record=True)
    print_warnings(console, WARNINGS, details)
    return console.export_text().splitlines()


def test_the_client_goes_by_the_levels():
    assert doubts(WARNINGS) == WARNINGS[2:]
    assert warning_lines(WARNINGS) == ["Warning: May be off.", "Assumptions: 1."]
    assert warning_lines(WARNINGS, details=True) == IN_FULL


def test_the_client_hides_nothing_that_an_older_server_says():
    assert warning_lines([{"code": "estimated", "message": "Guessed."}]) == ["Warning: Guessed."]


def test_the_command_goes_by_the_levels():
    assert printed(details=False) == ["Warning: May be off.", "What was assumed (1): see --details."]
    assert printed(details=True) == IN_FULL
