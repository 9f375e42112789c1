"""The review that every journey asks for can fail."""

import pytest

from tests.browser.review import AXE, api_words

pytestmark = pytest.mark.browser


def test_names_and_paths_are_found_but_not_prose_or_a_users_own_names():
    names = ["keep_hidden", "alkali.salt", "observations.3", "scans[2]", "$.model", "null", "`trust`"]
    assert list(api_words([f"Set {name} first." for name in names], set())) == names
    assert api_words(["See doi:10.1016/j.jct.2017.08.031, i.e. 3.5 wt% in my_rack.xlsx", "my_oil"], {"my_oil"}) == {}


def test_a_folded_name_and_an_unlabelled_input_are_found(new_user):
    user = new_user()
    user.open("scan")
    footer = user.page.locator("footer")
    footer.evaluate("(footer) => (footer.innerHTML = '<details><summary>More</summary>Set one_scan.</details>')")
    with pytest.raises(AssertionError):
        user.reviews()
    user.reviews("one_scan")
    footer.evaluate("(footer) => (footer.innerHTML = '<input>')")
    if AXE.exists():
        with pytest.raises(AssertionError):
            user.reviews()
