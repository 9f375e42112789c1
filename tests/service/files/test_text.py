import pytest

from service.files.text import decode

TABLE = "Tube,Salinity (ppm),Oil ratio,Remarks\n" + "".join(f"{k},{k}000,{k}.5,\n" for k in range(1, 13))


@pytest.mark.parametrize(
    ("encoding", "remark"),
    [
        ("cp1251", "слегка мутный"),
        ("gbk", "略有浑浊"),
        ("gbk", "clear"),
        ("cp932", "わずかに濁る"),
        ("cp850", "clear"),
        ("mac_roman", "clear"),
        ("cp1252", "légèrement trouble"),
    ],
)
def test_a_temperature_keeps_its_degree_sign_in_any_usual_code_page(encoding, remark):
    decoded = decode(f"Pipettes at 38 °C\n{TABLE}13,13000,2.5,{remark}\n".encode(encoding))
    assert decoded.text.startswith("Pipettes at 38 °C\n") and decoded.guessed


def test_a_stray_byte_does_not_garble_the_rest_of_a_utf8_file():
    decoded = decode(f"Légèrement trouble à 38 °C\n{TABLE}".encode() + b"13,13000,2.5,Ma\xeb\n")
    assert decoded.text == f"Légèrement trouble à 38 °C\n{TABLE}13,13000,2.5,Ma\ufffd\n" and decoded.guessed
