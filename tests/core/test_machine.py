from pathlib import Path

import pytest

from fcrit.system import machine

GIGABYTE = 10**9
LAYOUTS = {
    "version 2, on a group above ours": (
        "0::/slurm/job/step\n",
        {
            "slurm/job/memory.max": 2 * GIGABYTE,
            "slurm/job/memory.stat": f"anon {GIGABYTE}\nfile {GIGABYTE}",
            "slurm/job/step/memory.max": "max",
            "slurm/job/cpu.max": "150000 100000",
            "slurm/job/step/cpu.max": "max 100000",
        },
    ),
    "version 1": (
        "4:memory:/job/step\n2:cpu,cpuacct:/job\n0::/\n",
        {
            "memory/job/memory.limit_in_bytes": 2 * GIGABYTE,
            "memory/job/memory.stat": f"rss 1\ntotal_rss {GIGABYTE}",
            "memory/job/step/memory.limit_in_bytes": 2**63 - 4096,
            "cpu/cpu.cfs_quota_us": -1,
            "cpu/cpu.cfs_period_us": 100000,
            "cpu/job/cpu.cfs_quota_us": 200000,
            "cpu/job/cpu.cfs_period_us": 100000,
        },
    ),
    "a container that sees only its own group": (
        "0::/docker/abc\n",
        {"memory.max": 2 * GIGABYTE, "memory.stat": f"anon {GIGABYTE}", "cpu.max": "200000 100000"},
    ),
}


@pytest.mark.parametrize(("memberships", "files"), LAYOUTS.values(), ids=LAYOUTS)
def test_the_limits_of_control_groups(memberships, files, monkeypatch):
    Path("memberships").write_text(memberships)
    for name, content in files.items():
        Path("groups", name).parent.mkdir(parents=True, exist_ok=True)
        Path("groups", name).write_text(f"{content}\n")
    monkeypatch.setattr(machine, "_MEMBERSHIPS", Path("memberships"))
    monkeypatch.setattr(machine, "_CONTROL_GROUPS", Path("groups"))
    monkeypatch.setattr(machine.os, "sched_getaffinity", lambda _: set(range(64)), raising=False)
    assert machine.available_cores() == 2
    assert 0 < machine.available_memory() <= GIGABYTE
