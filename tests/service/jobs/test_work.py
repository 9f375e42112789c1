"""A fit's estimated work, its advice, and the progress that is shown."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.fitting.requests import work_of
from service.jobs.fit_process import shown_progress
from service.jobs.queue import is_short
from tests.support.calls import example
from tests.support.synthetic import completed
from tests.support.tie_lines import request_for

BINARY = request_for([[[0.98, 0.02], [0.05, 0.95]]]) | {"type": "tie_lines"}


@pytest.mark.parametrize(
    ("sent", "change"),
    [
        (example("fits/slow/nrtl"), {"evaluations": 100}),
        (BINARY, {"starts": 2}),
        (example("fits/co2_tension"), {"leave_one_out": False}),
        (example("fits/length_with_and_without_partitioning"), {"compare_partitioning": False}),
        (example("fits/slow/comparison"), {"folds": 2}),
    ],
)
def test_the_advice_names_an_option_that_lessens_this_fits_work(context, sent, change):
    work, lessened = (work_of(completed(context, [], **request)) for request in (sent, sent | change))
    assert lessened.seconds < work.seconds
    assert set(change) <= set(re.findall(r"\w+", work.advice))
    assert "starts" not in change or "evaluations" not in work.advice


def test_a_job_of_an_earlier_release_counts_as_long():
    assert is_short(1.0) and not is_short(60.0) and not is_short(None)


@given(st.floats(0, 0.99), st.floats(0, 0.01), st.floats(0, 600), st.floats(0.1, 1e4))
def test_progress_moves_with_work_even_if_the_search_reports_nothing(reported, gain, worked_s, estimated_s):
    before = shown_progress(reported, worked_s, estimated_s)
    assert 0 <= before < shown_progress(reported + gain, worked_s + 0.5, estimated_s) < 1
