"""The cores and the memory that this process may use, which a container can limit."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

# Linux keeps its quotas in a tree of control groups. Version 1 has a tree for each resource.
_GROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def _own_groups(resource: str) -> Iterator[Path]:
    """List this process's control groups and those above them, whose quotas also hold."""
    yield from (_GROUPS, _GROUPS / resource)  # A container may see its own group as the root.
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text("utf-8").splitlines():
            _, resources, place = line.split(":", maxsplit=2)
            if not resources or resource in resources.split(","):
                tree = _GROUPS / resource if resources else _GROUPS
                group = Path(place.lstrip("/"))
                yield from (tree / level for level in (group, *group.parents))


def _quotas(resource: str, *files: str) -> Iterator[list[int]]:
    """Read the numbers in these files, for each group that sets a quota there."""
    for group in set(_own_groups(resource)):
        try:
            text = " ".join((group / file).read_text("utf-8") for file in files)
            numbers = [int(word) for word in text.split()]
        except (OSError, ValueError):  # Version 2 writes "max" for no quota, and version 1, -1.
            continue
        if numbers and min(numbers) > 0:
            yield numbers


def core_count() -> int:
    """Count the threads to use: NUMBA_NUM_THREADS, or else the cores that we may keep busy."""
    from numba import config

    cores = int(config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]
    if "NUMBA_NUM_THREADS" in os.environ:
        return cores
    shares = [*_quotas("cpu", "cpu.max"), *_quotas("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us")]
    return min([cores, *(math.ceil(time / period) for time, period in shares)])


def memory() -> float:
    """Find the memory of the machine or of its container, in bytes; infinite if unknown."""
    limits = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for file in ("memory.max", "memory.limit_in_bytes"):
        limits += [limit for (limit,) in _quotas("memory", file)]
    return min(limits)
