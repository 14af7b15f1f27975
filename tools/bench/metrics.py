# SPDX-License-Identifier: GPL-2.0-only
"""From the raw files of one measurement to its figures."""

import json
import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Column:
    key: str
    unit: str
    higher_is_better: bool = False


@dataclass(frozen=True)
class Metric:
    column: Column
    # None if the measurement has no such figure
    read: Callable[[Path], float | None]


def requests_in(file: Path) -> Any:
    """fio's figures for the reads and writes of its first job."""
    text = file.read_text()
    # fio puts its notes before the JSON.
    return json.loads(text[text.index("{"):])["jobs"][0]["mixed"]


def iops(folder: Path, name: str = "fio.json") -> float:
    return float(requests_in(folder / name)["iops"])


def p99_ms(folder: Path) -> float | None:
    if (folder / "latencies").exists():
        latencies_us = sorted(map(float, (folder / "latencies").read_text().split()))
        return latencies_us[math.ceil(0.99 * len(latencies_us)) - 1] / 1e3
    if (folder / "fio.json").exists():
        return float(requests_in(folder / "fio.json")["lat_ns"]["percentile"]["99.000000"]) / 1e6
    return None


def added_instructions(folder: Path) -> float:
    """The CPU is never idle, and runs an instruction a nanosecond."""
    return 1e9 / iops(folder) - 1e9 / iops(folder, "before.json")


def scaling(folder: Path) -> float:
    one, two = (statistics.median(iops(folder, file.name) for file in folder.glob(pattern))
                for pattern in ("jobs1-*.json", "jobs2-*.json"))
    return two / one


def given(folder: Path, name: str = "value") -> float:
    return float((folder / name).read_text())


def longest_ms(folder: Path, name: str = "fio") -> float:
    return float(requests_in(folder / f"{name}.json")["lat_ns"]["max"]) / 1e6


def metered(counter: str, unit: float) -> Callable[[Path], float | None]:
    """How far a counter of all the devices together has moved."""
    def read(folder: Path) -> float | None:
        before, after = ([int(line.split()[1]) for line in file.read_text().splitlines()
                          if line.split()[0] == counter]
                         for file in (folder / "meter-before", folder / "meter-after"))
        return (sum(after) - sum(before)) / unit if after else None
    return read


def amplification(folder: Path) -> float | None:
    flash, sent = (metered(counter, 1)(folder) for counter in ("flash_bytes", "ssd_bytes"))
    return flash / sent if flash and sent else None


CHANGES = ("attach", "add", "remove", "detach")
# The figures that another is made of, which are shown beside it
PARTS = {"points": ("alone", "shared"), "worst": (*CHANGES, "nothing")}

METRICS = {metric.column.key: metric for metric in (
    Metric(Column("iops", "IOPS", True), iops),
    Metric(Column("mibps", "MiB/s", True),
           lambda at: float(requests_in(at / "fio.json")["bw_bytes"]) / 2**20),
    Metric(Column("tps", "commits/s", True), given),
    Metric(Column("seconds", "seconds"), given),
    Metric(Column("p99", "ms at p99"), p99_ms),
    Metric(Column("ssd", "MiB to SSDs"), metered("ssd_bytes", 2**20)),
    Metric(Column("flash", "MiB to flash"), metered("flash_bytes", 2**20)),
    Metric(Column("amplification", "times, to flash"), amplification),
    Metric(Column("disk", "disk busy, s"), metered("disk_ns", 1e9)),
    Metric(Column("added", "instructions"), added_instructions),
    Metric(Column("kept", "% kept", True), lambda at: 100 * iops(at) / iops(at, "before.json")),
    Metric(Column("scaling", "times one job", True), scaling),
    Metric(Column("ram", "KiB a GiB"), given),
    Metric(Column("ms", "ms"), given),
    Metric(Column("longest", "ms"), longest_ms),
    Metric(Column("points", "points lost"), lambda at: given(at, "alone") - given(at, "shared")),
    *(Metric(Column(name, f"% hits {name}", True), partial(given, name=name))
      for name in PARTS["points"]),
    Metric(Column("worst", "ms"), lambda at: max(longest_ms(at, name) for name in CHANGES)),
    *(Metric(Column(name, f"ms, {name}"), partial(longest_ms, name=name))
      for name in PARTS["worst"]),
    Metric(Column("cpu", "% of a CPU"), given),
)}


def figures_of(folder: Path, headline: str) -> dict[str, float]:
    """The scenario's own figure first, and then what was paid for it, if that was metered."""
    keys = [headline, *PARTS.get(headline, ())]
    if (folder / "meter-after").exists():
        keys += ["iops" if headline == "p99" else "p99", "ssd", "flash", "disk"]
    return {key: figure for key in keys if (figure := METRICS[key].read(folder)) is not None}
