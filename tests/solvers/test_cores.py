"""A container's quota, in files laid out as the kernel's documentation of control groups has them."""

import math

import pytest

from solvers import cores

V1 = "5:memory:/docker/ab\n4:cpu,cpuacct:/docker/ab\n"
PERIOD = {"cpu,cpuacct/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("membership", "files", "quota"),
    [
        ("0::/\n", {"cpu.max": "150000 100000\n"}, 1.5),
        ("0::/\n", {"cpu.max": "max 100000\n"}, math.inf),
        ("0::/pods/one\n", {"pods/cpu.max": "50000 100000\n", "pods/one/cpu.max": "400000 100000\n"}, 0.5),
        (V1, PERIOD | {"cpu,cpuacct/cpu.cfs_quota_us": "300000\n"}, 3.0),
        (V1, PERIOD | {"cpu,cpuacct/cpu.cfs_quota_us": "-1\n"}, math.inf),
        (None, {}, math.inf),
    ],
)
def test_the_quota_is_read(tmp_path, membership, files, quota):
    for name, text in (files | ({"membership": membership} if membership else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cores.cpu_quota(tmp_path / "membership", tmp_path) == quota


@pytest.mark.parametrize(("quota", "count"), [(0.25, 1), (1.5, 2), (200, 64), (math.inf, 64)])
def test_the_count_honours_it(monkeypatch, quota, count):
    monkeypatch.setattr(cores.os, "sched_getaffinity", lambda _: range(64))
    monkeypatch.setattr(cores, "cpu_quota", lambda: quota)
    assert cores.available_cores() == count
