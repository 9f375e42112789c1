import os
import shutil
import subprocess
import sys

from models import compiled
from tests.support.server import ROOT, environment
from tests.support.services import program


def test_editing_a_callee_gives_only_that_subject_a_new_cache(tmp_path, monkeypatch):
    for package in ("models", "solvers"):
        shutil.copytree(ROOT / package, tmp_path / package)
    monkeypatch.setattr(compiled, "_ROOT", tmp_path)
    folder = compiled.cache_folder.__wrapped__
    before = {subject: folder(subject) for subject in ("lle", "microemulsion")}
    with (tmp_path / "models" / "lle" / "nrtl.py").open("a") as file:
        file.write("\n")
    assert folder("lle") != before["lle"]
    assert folder("microemulsion") == before["microemulsion"]


def run_without_writing_to(cache, code):
    """Root ignores a file's permissions unless it gives up that right."""
    for path in (cache, *cache.rglob("*")):
        path.chmod(0o555)
    unprivileged = [program("setpriv"), "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    done = subprocess.run(
        [*unprivileged, sys.executable, "-c", code],
        env=environment(kernel_cache=cache) | {"NUMBA_DEBUG_CACHE": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done


def test_a_filled_cache_that_is_read_only_is_used(tmp_path):
    for subject in ("brine", "lle", "microemulsion"):
        if (folder := compiled.cache_folder(subject)).exists():
            shutil.copytree(folder, tmp_path / folder.name)
    done = run_without_writing_to(tmp_path, "from service.startup.warm_up import warm_up; warm_up()")
    loaded = [line for line in done.stdout.splitlines() if "data loaded" in line]
    assert loaded and all(str(tmp_path) in line for line in loaded)
    assert "saved" not in done.stdout + done.stderr


def test_an_empty_cache_that_is_read_only_costs_only_a_warning(tmp_path):
    code = (
        "from models.compiled import kernel\n"
        "from models.microemulsion.hand import height_from_constant\n"
        "assert abs(kernel(height_from_constant)(4.0, 1.0) - 0.5) < 1e-12"
    )
    assert "kernels cannot be saved" in run_without_writing_to(tmp_path, code).stderr
    assert not any(tmp_path.iterdir())
