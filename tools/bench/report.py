# SPDX-License-Identifier: GPL-2.0-only
"""Print a run's chart and table, and write its results.json and results.svg."""

import argparse
import json
from pathlib import Path

from charts import svg_chart, text_chart
from results import PEER, RIVALS, SUBJECT, Result, load


def row(result: Result) -> list[str]:
    rivals = next((name for name in RIVALS if result.best(name) is not None), PEER)
    ratio = result.ratio(rivals)
    return [result.name, result.metric.unit, result.text(result.figures.get(SUBJECT)),
            result.text(result.best(rivals)), "" if ratio is None else f"{ratio:.3f}x",
            "" if result.best(rivals) is None else rivals,
            result.target or "", result.verdict() or ""]


def table(results: list[Result]) -> str:
    rows = [["scenario", "unit", "dm-aclb", "rival", "ratio", "rival is", "target", ""]]
    rows += map(row, results)
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(f"{cell:{side}{width}}" for cell, side, width
                               in zip(cells, "<<>>><<<", widths)).rstrip() for cells in rows)


def as_json(result: Result) -> dict[str, object]:
    return {"name": result.name, "title": result.title, "unit": result.metric.unit,
            "higher_is_better": result.metric.higher_is_better, "figures": result.figures,
            "from_earlier_run": result.earlier, "ratios": result.ratios(SUBJECT),
            "target": result.target, "verdict": result.verdict()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--set", default="", help="the settings that dm-aclb was given")
    parser.add_argument("--devices", help="the real devices, if they were not modelled")
    parser.add_argument("--earlier", type=Path, help="a run with figures that this one lacks")
    parser.add_argument("run", type=Path)
    options = parser.parse_args()

    results = load(options.run, options.earlier)
    if not results:
        return
    kernel = (options.run / "raw/kernel").read_text().strip()
    if options.devices:
        notes = [f"Linux {kernel}, on {options.devices}.",
                 "Here 'mixed' and 'equal' both mean those devices, and no target applies."]
        for result in results:
            result.title = result.title.removesuffix(", mixed pool").removesuffix(", equal pool")
            result.target = None
    else:
        notes = [f"Linux {kernel} in a VM. The devices are modelled, not real SSDs."]
    notes.append("dm-aclb: write-back, with " + (options.set or "its defaults") + ".")
    if any(result.earlier for result in results):
        notes.append(f"Some rivals' figures are from the earlier run in {options.earlier}.")

    (options.run / "results.svg").write_text(svg_chart(results, notes))
    (options.run / "results.json").write_text(json.dumps(
        {"kernel": kernel, "modelled": not options.devices, "settings": options.set,
         "notes": notes, "scenarios": [as_json(result) for result in results]}, indent=1) + "\n")
    print("", *notes, text_chart(results), "", table(results), "", *notes, sep="\n")
    print(f"results.json, results.svg and the raw files are in {options.run}.")


if __name__ == "__main__":
    main()
