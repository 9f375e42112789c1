import shutil

from benchmarks.server import ROOT
from models import compiled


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
