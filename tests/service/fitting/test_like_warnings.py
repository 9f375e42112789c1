"""What would be said of scan after scan is said once."""

from service.fitting.campaign.warnings import merged
from service.wording.notices import Notice


def said(**messages_by_scan):
    by_scan = [(name, [Notice(code="any", message=each) for each in own]) for name, own in messages_by_scan.items()]
    return [notice.message for notice in merged(by_scan)]


def test_a_warning_lists_its_scans_unless_it_holds_for_all():
    assert said(a=["Salty."], b=["Salty."]) == ["Salty."]
    assert said(a=["Salty."], b=[], c=["Salty.", "Hot."]) == ["In 'a' and 'c': Salty.", "In 'c': Hot."]


def test_many_warnings_of_one_code_end_in_a_list_of_scans():
    told = said(**{name: [f"It has {300 + k},000 ppm."] for k, name in enumerate("abcde")})
    assert told == [
        "In 'a': It has 300,000 ppm.",
        "In 'b': It has 301,000 ppm.",
        "In 'c': It has 302,000 ppm. The like holds in 'd' and 'e'.",
    ]
    assert len(said(a=["'Well 14' has no acid."], b=["'Well 15' has no acid."])) == 2


def test_a_scan_s_two_warnings_of_one_shape_both_stay():
    assert said(a=["See tube 3.", "See tube 7."], b=[]) == ["In 'a': See tube 3.", "In 'a': See tube 7."]


def test_a_merged_warning_keeps_its_own_level():
    notice = Notice(code="typical_value", message="Typical.", level="doubt", field="optimum_salinity")
    (one,) = merged([("a", [notice]), ("b", [])])
    assert (one.level, one.field) == ("doubt", "optimum_salinity")
