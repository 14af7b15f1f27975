# SPDX-License-Identifier: GPL-2.0-only
"""A scenario's runs, and from them its figures, spreads, ratios and verdict."""

import json
import operator
import re
import statistics
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from metrics import METRICS, Column, figures_of

SUBJECT = "aclb"
DISK = "bare disk"
MIRRORED = "best mirrored peer"
PEER = "best peer"
UNTUNED = "defaults, no daemon"

# What dm-aclb is compared with. Only PEER, or else UNTUNED, counts towards a target.
ON_RAID = ("dm-cache-raid", "bcache-raid", "bcache-defaults", "dm-writecache-raid")
RIVALS = {
    DISK: ("disk",),
    MIRRORED: ON_RAID,
    PEER: ON_RAID + ("dm-cache", "bcache", "dm-writecache"),
    "best weighted stripe": ("dm-cache-weighted", "bcache-weighted"),
    UNTUNED: ("aclb-untuned",),
    "bad settings, no daemon": ("aclb-mistuned",),
    "dm-linear": ("dm-linear",),
}
VARIANTS = (SUBJECT, "aclb-single", "aclb-64")
ORDER = tuple(dict.fromkeys(VARIANTS + sum(RIVALS.values(), ())))

# Figures that differ by no more than this agree.
TOLERANCE = 0.05


def as_text(figure: float) -> str:
    """Three digits, or all those before the point."""
    decimals = sum(0 < abs(figure) < limit for limit in (99.95, 9.995, 0.9995))
    return f"{figure:,.{decimals}f}"


@dataclass
class Result:
    name: str
    title: str
    target: str | None = None
    # The first is the scenario's own figure.
    columns: list[Column] = field(default_factory=list)
    # By contender, and then by the column's key
    runs: dict[str, dict[str, list[float]]] = field(default_factory=dict)
    # The contenders whose figures another run of the benchmark took
    earlier: list[str] = field(default_factory=list)

    def figures(self, column: Column | None = None) -> dict[str, float]:
        key = (column or self.columns[0]).key
        return {name: statistics.median(runs[key]) for name, runs in self.runs.items()
                if key in runs}

    def cell(self, contender: str, column: Column) -> str:
        """The median, and the range of the runs unless they agree."""
        runs = self.runs[contender].get(column.key)
        if not runs:
            return ""
        median = statistics.median(runs)
        lowest, highest = as_text(min(runs)), as_text(max(runs))
        if max(runs) - min(runs) <= TOLERANCE * abs(median) or lowest == highest:
            return as_text(median)
        return f"{as_text(median)} ({lowest}-{highest})"

    def best(self, rivals: str) -> float | None:
        present = [figure for name, figure in self.figures().items() if name in RIVALS[rivals]]
        return (max if self.columns[0].higher_is_better else min)(present, default=None)

    def ratio(self, rivals: str) -> float | None:
        best = self.best(rivals)
        return self.figures()[SUBJECT] / best if best and SUBJECT in self.runs else None

    def ratios(self) -> dict[str, float]:
        return {rivals: ratio for rivals in RIVALS if (ratio := self.ratio(rivals)) is not None}

    def losses(self) -> list[str]:
        """Which of the bare disk and the peers beat dm-aclb, by more than runs may differ."""
        figures = self.figures()
        if SUBJECT not in figures:
            return []
        sign = 1 if self.columns[0].higher_is_better else -1
        return [name for name in RIVALS[DISK] + RIVALS[PEER] if name in figures
                and sign * (figures[name] - figures[SUBJECT]) > TOLERANCE * abs(figures[name])]

    def verdict(self) -> str | None:
        """None without a target, or without the figures to judge it by."""
        parts = re.fullmatch(r"(>=|<=|<)([\d.]+)(x?)", self.target or "")
        if not parts:
            return None
        rivals = UNTUNED if self.best(PEER) is None else PEER
        value = self.ratio(rivals) if parts[3] else self.figures().get(SUBJECT)
        if value is None:
            return None
        holds = {">=": operator.ge, "<=": operator.le, "<": operator.lt}[parts[1]]
        return "met" if holds(value, float(parts[2])) else "missed"

    def add(self, contender: str, figures: dict[str, float]) -> None:
        for key, figure in figures.items():
            if METRICS[key].column not in self.columns:
                self.columns.append(METRICS[key].column)
            self.runs.setdefault(contender, {}).setdefault(key, []).append(figure)


def catalogue(raw: Path) -> Iterator[tuple[Result, str]]:
    """Each scenario, with no runs yet, and its metric."""
    for line in Path(__file__).with_name("scenarios").read_text().splitlines():
        if not line or line.startswith("#"):
            continue
        name, _, _, _, _, metric, _, target, title = line.split(maxsplit=8)
        names = sorted(folder.name for folder in raw.glob("trace-*")) if name == "trace" else [name]
        for name in names:
            yield Result(name, title, None if target == "-" else target), metric


def runs_in(run: Path, scenario: str, contender: str) -> list[Path]:
    return sorted(run.glob(f"raw/{scenario}/{contender}/[0-9]*/"))


def load(run: Path, earlier: Path | None) -> list[Result]:
    """The scenarios that the run measured. An earlier run supplies rivals only."""
    results = []
    for result, metric in catalogue(run / "raw"):
        if not runs_in(run, result.name, "*"):
            continue
        for contender in ORDER:
            folders = runs_in(run, result.name, contender)
            if not folders and earlier and contender not in VARIANTS:
                folders = runs_in(earlier, result.name, contender)
                result.earlier += [contender] if folders else []
            for folder in folders:
                result.add(contender, figures_of(folder, metric))
        results.append(result)
    return results


def load_contest(run: Path) -> list[Result]:
    file = run / "raw/contest.json"
    return [Result(table["name"], table["title"],
                   columns=[Column(column["key"],
                                   f"{column['key'].replace('_', ' ')}, {column['unit']}",
                                   column["higher_is_better"]) for column in table["columns"]],
                   runs={row["contender"]: row["runs"] for row in table["rows"]})
            for table in (json.loads(file.read_text())["tables"] if file.exists() else [])]
