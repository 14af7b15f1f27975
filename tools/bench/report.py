# SPDX-License-Identifier: GPL-2.0-only
"""Print a run's tables, and write its results.json and results.svg."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from charts import aligned, svg_chart, text_chart
from results import DISK, MIRRORED, PEER, SUBJECT, TOLERANCE, Result, as_text, load, load_contest


def summary_row(result: Result) -> list[str]:
    ratios = result.ratios()
    return [result.name, result.columns[0].unit, result.cell(SUBJECT, result.columns[0]),
            *(f"{as_text(ratios[rivals])}x" if rivals in ratios else ""
              for rivals in (DISK, MIRRORED, PEER)),
            f"{result.target} {result.verdict()}" if result.verdict() else "",
            " ".join(result.losses())]


def summary(results: list[Result]) -> list[str]:
    rows = [summary_row(result) for result in results if SUBJECT in result.runs]
    head = ["scenario", "unit", "dm-aclb", DISK, MIRRORED, PEER, "target", "loses to"]
    return ["", *aligned([head, *rows], "<<>>>><")] if rows else []


def as_json(result: Result) -> dict[str, object]:
    return {"name": result.name, "title": result.title, "unit": result.columns[0].unit,
            "higher_is_better": result.columns[0].higher_is_better, "figures": result.figures(),
            "columns": [asdict(column) for column in result.columns], "runs": result.runs,
            "from_earlier_run": result.earlier, "ratios": result.ratios(),
            "loses_to": result.losses(), "target": result.target, "verdict": result.verdict()}


def note_on_runs(results: list[Result]) -> str:
    counts = [len(runs[result.columns[0].key]) for result in results
              for runs in result.runs.values()]
    if max(counts) == 1:
        return "Each figure is a single run, so its spread is not known."
    number = str(max(counts)) if min(counts) == max(counts) else f"{min(counts)} to {max(counts)}"
    return (f"Each figure is the median of {number} runs. "
            f"Their range follows if it exceeds {TOLERANCE:.0%}.")


def notes_on(options: argparse.Namespace, kernel: str, results: list[Result]) -> list[str]:
    if options.devices:
        notes = [f"Linux {kernel}, on {'all' if options.whole else 'slices'} of {options.devices}.",
                 "Here 'mixed' and 'equal' both mean those devices."]
    else:
        notes = [f"Linux {kernel} in a VM. The devices are modelled, not real ones."]
    notes.append("aclb is 'aclb create --mode writeback', with "
                 f"{options.set or 'its defaults'}.")
    if options.limit:
        notes.append(f"Each phase ended after {options.limit} s at most, "
                     "so contenders may have done unequal work.")
    if any(result.earlier for result in results):
        notes.append(f"Figures marked * are from the earlier run in {options.earlier}.")
    return notes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--set", default="", help="the settings that dm-aclb was given")
    parser.add_argument("--devices", help="the real devices, if they were not modelled")
    parser.add_argument("--whole", action="store_true", help="those were not cut down")
    parser.add_argument("--limit", help="the seconds after which a phase was ended")
    parser.add_argument("--earlier", type=Path, help="a run with figures that this one lacks")
    parser.add_argument("run", type=Path)
    options = parser.parse_args()

    results, contest = load(options.run, options.earlier), load_contest(options.run)
    if not results + contest:
        return
    kernel = (options.run / "raw/kernel").read_text().strip() if results else None
    notes = notes_on(options, kernel, results) if kernel else []
    if contest:
        notes.append("The contest of the methods is simulated, with the module's own policy.")
    notes.append(note_on_runs(results + contest))

    (options.run / "results.svg").write_text(svg_chart(results + contest, notes))
    (options.run / "results.json").write_text(json.dumps(
        {"kernel": kernel, "modelled": not options.devices, "settings": options.set,
         "notes": notes, "scenarios": list(map(as_json, results)),
         "contest": list(map(as_json, contest))}, indent=1) + "\n")
    for result in contest + results:
        print(*text_chart(result), sep="\n")
    print(*summary(results), "", *notes, sep="\n")
    print(f"results.json, results.svg and the raw files are in {options.run}.")


if __name__ == "__main__":
    main()
