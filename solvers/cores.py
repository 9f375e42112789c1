"""How many cores this process may keep busy."""

import math
import os
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath


def available_cores() -> int:
    """A container sees all of its host's cores, however small a quota of their time it has."""
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(visible, cpu_quota()))


@cache
def cpu_quota(membership: Path = Path("/proc/self/cgroup"), groups: Path = Path("/sys/fs/cgroup")) -> float:
    """In cores: the least that this process's control group, or any above it, allows. Infinite if none has a limit."""
    quotas = [math.inf]
    with suppress(OSError):
        for line in membership.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            # Version 2 names no controllers. In a container, the root of the mount may be the group itself.
            if not controllers or "cpu" in controllers.split(","):
                path = PurePosixPath(group.lstrip("/"))
                quotas += [_quota_of(groups / controllers / each) for each in (path, *path.parents)]
    return min(quotas)


def _quota_of(group: Path) -> float:
    for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            quota, period = map(int, " ".join((group / name).read_text() for name in files).split())
            if quota > 0:
                return quota / period
    return math.inf
