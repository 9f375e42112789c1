"""The `winsor` command itself."""

import subprocess

from service import VERSION
from tests.support.server import WINSOR, environment


def winsor(*arguments, **settings):
    variables = environment(**settings) | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([WINSOR, *arguments], env=variables, capture_output=True, encoding="cp1252", timeout=120)
    assert "Traceback" not in done.stderr
    return done


def test_the_version_and_the_help():
    assert winsor("--version").stdout == f"winsor {VERSION}\n"
    assert "--workers" in winsor("serve", "--help").stdout


def test_a_terminal_that_lacks_a_letter(server, tmp_path):
    sheet = tmp_path / "scan.csv"
    sheet.write_text("Salinity (ppm),Oil ratio,Water ratio,Ж\n30000,4,20,a\n40000,11,12,b\n", encoding="utf-8")
    done = winsor("fit", str(sheet), "--formulation", "Ж", url=server.url)
    assert done.returncode == 1 and r"\u0416" in done.stdout and r"no formulation '\u0416'" in done.stderr


def test_a_sheet_is_read_with_the_layout_that_is_named(server, api, tmp_path):
    api.post("layouts", name="From the command", columns={"Sale": "salinity:ppm", "Olio": "oil_ratio"})
    (sheet := tmp_path / "scan.csv").write_text("Sale,Olio\n30000,4\n40000,11\n")
    done = winsor("fit", str(sheet), "--formulation", "absent", "--layout", "from the command", url=server.url)
    assert "Read with the layout 'From the command'." in done.stdout and "no formulation 'absent'" in done.stderr


def test_a_bad_prefix_or_origin_is_explained():
    refused = winsor("serve", "--root-path", "/v1", public_origins="https://lab.example/winsor")
    assert refused.returncode == 1 and "such as /winsor" in refused.stderr and "no path" in refused.stderr
