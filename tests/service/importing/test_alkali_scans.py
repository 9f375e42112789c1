"""A sheet that varies an alkali says so in its dataset."""

import pytest

from tests.support.sheets import read


@pytest.mark.parametrize(
    ("content", "alkali"),
    [
        ("Na2CO3 (wt%),Oil ratio\n1,2\n2,6\n", ("Na2CO3", 0)),
        ("NaCl (wt%),Sodium carbonate (ppm),Oil ratio\n1,0,2\n1,5000,4\n1,9000,5\n", ("Na2CO3", 1)),
        ("NaCl (ppm),NaOH (wt%),Oil ratio\n5000,0.5,2\n,1,4\n,1.5,5\n", ("NaOH", 5000)),
        ("NaCl (wt%),Na2CO3 (wt%),Oil ratio\n1,1,2\n2,1,4\n", None),
        ("NaCl (wt%),CaCl2 (wt%),Oil ratio\n1,0.1,2\n1,0.2,4\n", None),
        ("Salinity (wt%),Oil ratio\n1,2\n2,6\n", None),
    ],
)
def test_the_varied_alkali_and_its_background_are_kept(content, alkali):
    found = read(content).data.alkali
    assert (found and (found.salt, found.background_salinity)) == alkali
