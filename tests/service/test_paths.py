"""Reading and setting values inside a schema."""

import pytest

from service.formulations.schema import Formulation
from service.paths import dotted, parse_path, value_at, with_values
from tests.support.calls import formulation

HAND = Formulation(**formulation("hand"))


def test_a_copy_has_the_new_values_and_the_original_keeps_its_own():
    before = HAND.model_dump()
    changes = {
        ("model", "binodal_heights", 1): 0.123,
        ("model", "upper_salinity"): 9.0,
        ("surfactants", 0, "wt_pct"): 7.0,
    }
    copy = with_values(HAND, changes)
    assert {path: value_at(copy, path) for path in changes} == changes and HAND.model_dump() == before
    assert with_values(copy, {path: value_at(HAND, path) for path in changes}) == HAND


@pytest.mark.parametrize("name", ["soap.conversion", "model.binodal_heights.3", "model.²", "__class__", "chemicals.0"])
def test_a_path_that_leads_nowhere_gives_none(name):
    assert dotted(parse_path(name)) == name and value_at(HAND, parse_path(name)) is None
