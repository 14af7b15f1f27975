# SPDX-License-Identifier: GPL-2.0-only
"""From a run's raw files to figures, ratios and verdicts."""

import json
import operator
import re
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

SUBJECT = "aclb"
PEER = "best peer"
UNTUNED = "defaults, no daemon"

# What dm-aclb is compared with. Only the peers, or else UNTUNED, count towards a target.
RIVALS = {
    PEER: ("dm-cache", "bcache", "dm-writecache"),
    "best weighted stripe": ("dm-cache-weighted", "bcache-weighted"),
    "best fixed policy": ("aclb-greedy", "aclb-random", "aclb-round-robin"),
    UNTUNED: ("aclb-untuned",),
    "bad settings, no daemon": ("aclb-mistuned",),
    "dm-linear": ("dm-linear",),
}
VARIANTS = (SUBJECT, "aclb-mirror", "aclb-64")
ORDER = VARIANTS + tuple(name for names in RIVALS.values() for name in names)


def first_job(file: Path) -> Any:
    text = file.read_text()
    # fio puts its notes before the JSON.
    return json.loads(text[text.index("{"):])["jobs"][0]


def both_ways(file: Path, key: str) -> float:
    job = first_job(file)
    return float(job["read"][key] + job["write"][key])


def iops(folder: Path, pattern: str = "fio*.json") -> float:
    return statistics.mean(both_ways(file, "iops") for file in folder.glob(pattern))


def worst_p99_ms(folder: Path) -> float:
    return max(float(first_job(file)["write"]["clat_ns"]["percentile"]["99.000000"])
               for file in folder.glob("fio*.json")) / 1e6


def added_instructions(folder: Path) -> float:
    """The CPU is never idle, and runs an instruction a nanosecond."""
    return 1e9 / iops(folder) - 1e9 / iops(folder, "before.json")


def scaling(folder: Path) -> float:
    one, two = (statistics.median(both_ways(file, "iops") for file in folder.glob(pattern))
                for pattern in ("jobs1-*.json", "jobs2-*.json"))
    return two / one


def lifetime(folder: Path) -> float:
    """The percentage of the pool's endurance that is used when the first SSD wears out."""
    text = (folder / "members").read_text()
    wear, endurance = ([int(n) for n in re.findall(rf"/{name}:(\d+)", text)]
                       for name in ("wear_bytes", "endurance_bytes"))
    return 100 * sum(wear) / sum(endurance) / max(w / e for w, e in zip(wear, endurance))


def given(folder: Path) -> float:
    return float((folder / "value").read_text())


@dataclass(frozen=True)
class Metric:
    unit: str
    higher_is_better: bool
    decimals: int
    read: Callable[[Path], float]


METRICS = {
    "iops": Metric("IOPS", True, 0, iops),
    "mibps": Metric("MiB/s", True, 0, lambda at: both_ways(at / "fio.json", "bw_bytes") / 2**20),
    "p99": Metric("ms at p99", False, 1, worst_p99_ms),
    "added": Metric("instructions", False, 0, added_instructions),
    "kept": Metric("% kept", True, 1, lambda at: 100 * iops(at) / iops(at, "before.json")),
    "scaling": Metric("times one job", True, 2, scaling),
    "life": Metric("% of endurance", True, 0, lifetime),
    "ram": Metric("KiB a GiB", False, 0, given),
    "ms": Metric("ms", False, 0, given),
    "cpu": Metric("% of a CPU", False, 3, given),
}


@dataclass
class Result:
    name: str
    title: str
    metric: Metric
    target: str | None
    figures: dict[str, float] = field(default_factory=dict)
    # The contenders whose figures another run took
    earlier: list[str] = field(default_factory=list)

    def best(self, rivals: str) -> float | None:
        present = [self.figures[name] for name in RIVALS[rivals] if name in self.figures]
        return (max if self.metric.higher_is_better else min)(present, default=None)

    def ratio(self, rivals: str = PEER, contender: str = SUBJECT) -> float | None:
        best = self.best(rivals)
        return self.figures[contender] / best if best and contender in self.figures else None

    def ratios(self, contender: str) -> dict[str, float]:
        return {rivals: ratio for rivals in RIVALS if contender in VARIANTS
                and (ratio := self.ratio(rivals, contender)) is not None}

    def verdict(self) -> str | None:
        """None without a target, or without the figures to judge it by."""
        parts = re.fullmatch(r"(>=|<=|<)([\d.]+)(x?)", self.target or "")
        if not parts:
            return None
        rivals = UNTUNED if self.best(PEER) is None else PEER
        value = self.ratio(rivals) if parts[3] else self.figures.get(SUBJECT)
        if value is None:
            return None
        holds = {">=": operator.ge, "<=": operator.le, "<": operator.lt}[parts[1]]
        return "met" if holds(value, float(parts[2])) else "missed"

    def text(self, figure: float | None) -> str:
        return "" if figure is None else f"{figure:,.{self.metric.decimals}f}"


def catalogue() -> Iterator[Result]:
    for line in Path(__file__).with_name("scenarios").read_text().splitlines():
        if line and not line.startswith("#"):
            name, _, _, _, metric, _, target, title = line.split(maxsplit=7)
            yield Result(name, title, METRICS[metric], None if target == "-" else target)


def load(run: Path, earlier: Path | None) -> list[Result]:
    """The scenarios that the run measured. An earlier run supplies rivals only."""
    results = []
    for result in catalogue():
        if not any((run / "raw" / result.name).glob("*")):
            continue
        for contender in ORDER:
            folder = Path("raw", result.name, contender)
            if (run / folder).is_dir():
                result.figures[contender] = result.metric.read(run / folder)
            elif earlier and contender not in VARIANTS and (earlier / folder).is_dir():
                result.figures[contender] = result.metric.read(earlier / folder)
                result.earlier.append(contender)
        results.append(result)
    return results
