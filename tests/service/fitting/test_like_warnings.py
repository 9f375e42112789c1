"""What would be said of scan after scan is said once."""

from service.fitting.campaign.warnings import merged
from service.wording.notices import Notice


def said(**messages_by_scan):
    by_scan = [(name, [Notice(code="any", message=each) for each in own]) for name, own in messages_by_scan.items()]
    return [notice.message for notice in merged(by_scan)]


def test_a_warning_lists_its_scans_unless_it_holds_for_all():
    assert said(a=["Salty."], b=["Salty."]) == ["Salty."]
    assert said(a=["Salty."], b=[], c=["Salty.", "Hot."]) == ["In 'a' and 'c': Salty.", "In 'c': Hot."]


def test_warnings_are_alike_if_only_their_numbers_differ():
    (one,) = said(a=["It has 330,000 ppm."], b=["It has 3.4e+05 ppm."], c=["It has 350,000 ppm."])
    assert one == "In 'a': It has 330,000 ppm. The same holds, with other numbers, in 'b' and 'c'."
    assert len(said(a=["'Well 14' has no acid."], b=["'Well 15' has no acid."])) == 2


def test_a_scan_s_two_warnings_of_one_shape_both_stay():
    assert said(a=["See tube 3.", "See tube 7."], b=[]) == ["In 'a': See tube 3.", "In 'a': See tube 7."]
