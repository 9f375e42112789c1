"""Each unit that a sheet may use, against a value that is known by definition. The sheets are synthetic."""

import pytest

from tests.support.sheets import read, rows


@pytest.mark.parametrize(
    ("stated", "field", "expected"),
    [
        ("Temperature 212 °F", "temperature_c", 100),
        ("Temperature 104 °F", "temperature_c", 40),
        ("Temperature 323.15 K", "temperature_c", 50),
        ("Pressure 150 bar", "pressure_mpa", 15),
        ("Pressure 500 kPa", "pressure_mpa", 0.5),
        ("Pressure 10 atm", "pressure_mpa", 1.01325),
        # An atmosphere is 14.696 psi.
        ("Pressure 146.96 psia", "pressure_mpa", 1.01325),
        ("Pressure 146.96 psig", "pressure_mpa", 1.01325 + 0.101325),
    ],
)
def test_a_condition_is_converted(stated, field, expected):
    data = read(f"{stated}\n\nSalinity (wt%),Oil ratio\n1,2\n2,6\n3,12\n").data
    assert getattr(data, field) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("unit", "value"), [("dyn/cm", 0.004), ("µN/m", 4), ("N/m", 4e-6), ("10^-3 mN/m", 4)])
def test_a_tension_is_converted(unit, value):
    assert rows(f"Salinity (wt%),IFT ({unit})\n1,{value}\n2,{value}\n")[0]["ift_mn_per_m"] == pytest.approx(0.004)


@pytest.mark.parametrize(
    ("unit", "value", "kept_as", "expected"),
    [("mM", 500, "meq_per_ml", 0.5), ("g/L", 30, "mg_per_l", 30000), ("g/kg", 30, "ppm", 30000)],
)
def test_a_salinity_is_converted(unit, value, kept_as, expected):
    data = read(f"NaCl ({unit}),Oil ratio\n{value},2\n{2 * value},6\n").data
    assert (data.salinity_unit, data.observations[0].salinity) == (kept_as, pytest.approx(expected))


def test_a_dose_in_ppm_is_converted():
    data = read("Salinity (wt%),Surfactant (ppm),Oil ratio\n1,5000,2\n2,5000,6\n").data
    assert list(data.wt_pct.values()) == pytest.approx([0.5])
