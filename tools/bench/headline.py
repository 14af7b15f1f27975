# SPDX-License-Identifier: GPL-2.0-only
"""Print the README's chart, made from the first table in Documentation/benchmarks.rst."""

import re
from pathlib import Path

from charts import Ratio, svg_ratios

PAGE = Path(__file__).resolve().parents[2] / "Documentation/benchmarks.rst"
ROW = re.compile(r"^``(\S+)`` +([\d.]+) +\**([\d.]+)\** ", re.MULTILINE)

# For a reader who has not seen the other scenarios. A trace goes by its name.
LABELS = {
    "hot-pages": "Reads of scattered, hot 4 KiB pages",
    "set-2x": "Random reads of twice the cache's size",
    "set-10x": "Random reads of ten times the cache's size",
    "no-reuse": "Reads that never repeat",
    "writes-empty": "Scattered writes that overfill an empty cache",
    "writes-full": "Scattered writes to a full cache",
    "sync-writes": "O_SYNC writes",
    "write-bursts": "Bursts of small writes (by p99 latency)",
    "backup": "A database during a backup",
    "sequential-scan": "One long read",
    "sequential-write": "One long write",
    "sequential-fits": "One long write that fits the cache",
    "pgbench-ext4": "PostgreSQL on ext4",
    "pgbench-xfs": "PostgreSQL on XFS",
    "sqlite-ext4": "SQLite on ext4",
    "sqlite-xfs": "SQLite on XFS",
    "tree-ext4": "A source tree on ext4",
    "tree-xfs": "A source tree on XFS",
    "mixed-uniform": "Cached reads on unlike SSDs",
    "mixed-zipf": "Skewed cached reads on unlike SSDs",
    "equal-hot-block": "Cached reads of one hot block",
    "equal-neighbour": "Cached reads, one SSD busy with other work",
}


def label_of(scenario: str) -> str:
    trace = scenario.removeprefix("trace-")
    return LABELS[scenario] if trace == scenario else f"Trace: {trace}"


def chart() -> str:
    table = PAGE.read_text().partition("\nAt a glance\n")[2].partition("\nWhere it loses\n")[0]
    rows = [Ratio(label_of(name), peer, f"{disk}×") for name, disk, peer in ROW.findall(table)]
    return svg_ratios(
        sorted(rows, key=lambda row: -float(row.figure)),
        "dm-aclb's speed, as a multiple of the best of dm-cache, bcache and dm-writecache",
        "The others are on an md RAID, to be as safe. The disk and SSDs are modelled, in a VM.",
        "vs. bare disk")


if __name__ == "__main__":
    print(chart(), end="")
