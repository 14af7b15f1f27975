# SPDX-License-Identifier: GPL-2.0-only
"""A table for each scenario, with bars: as text, and as SVG. And a chart of ratios."""

from html import escape
from math import log2
from typing import NamedTuple

from metrics import Column
from results import TOLERANCE, VARIANTS, Result

TEXT_BAR = 20
SVG_BAR, SVG_COLUMN, SVG_LEFT, SVG_ROW = 100, 250, 170, 18
OURS, OTHERS, LOSS = "#1f6fb4", "#a0a7ae", "#d1611f"
RATIOS_WIDTH, RATIOS_LEFT, RATIOS_AXIS, RATIOS_DOUBLE, RATIOS_ROW = 720, 280, 425, 130, 16


class Ratio(NamedTuple):
    label: str
    figure: str
    aside: str


def heading(result: Result) -> str:
    better = "higher" if result.columns[0].higher_is_better else "lower"
    verdict = f", target {result.target}: {result.verdict()}" if result.verdict() else ""
    return f"{result.name}: {result.title} ({result.columns[0].unit}; {better} is better){verdict}"


def label(result: Result, contender: str) -> str:
    return contender + (" *" if contender in result.earlier else "")


def lengths(result: Result, column: Column) -> dict[str, float]:
    """Of each contender's bar, from 0 to 1."""
    figures = result.figures(column)
    return {name: figure / max(figures.values()) if figure > 0 else 0
            for name, figure in figures.items()}


def aligned(rows: list[list[str]], sides: str) -> list[str]:
    """The last of the sides serves for all further columns."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  ".join(f"{cell:{side}{width}}" for cell, side, width
                      in zip(cells, sides.ljust(len(cells), sides[-1]), widths)).rstrip()
            for cells in rows]


def text_chart(result: Result) -> list[str]:
    rows = [["", "", " " * TEXT_BAR, *(column.unit for column in result.columns)]]
    for name, length in lengths(result, result.columns[0]).items():
        rows.append(["", label(result, name), "#" * round(length * TEXT_BAR),
                     *(result.cell(name, column) for column in result.columns)])
    return ["", heading(result), *aligned(rows, "<<<>")]


def svg_text(x: float, y: int, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y}"{style}>{escape(words)}</text>'


def svg_page(width: int, height: int, parts: list[str]) -> str:
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>', *parts, "</svg>", ""])


def svg_table(result: Result, top: int) -> list[str]:
    """It takes a row for each contender, and two more."""
    parts = [svg_text(10, top, heading(result), ' font-weight="bold"')]
    row_of = {name: top + (2 + index) * SVG_ROW for index, name in enumerate(result.runs)}
    for name, y in row_of.items():
        parts.append(svg_text(SVG_LEFT - 8, y, label(result, name), ' text-anchor="end"'))
    for index, column in enumerate(result.columns):
        x = SVG_LEFT + index * SVG_COLUMN
        parts.append(svg_text(x, top + SVG_ROW, column.unit, ' fill="#555"'))
        for name, length in lengths(result, column).items():
            colour = OURS if name in VARIANTS else OTHERS
            parts += [f'<rect x="{x}" y="{row_of[name] - 11}" width="{length * SVG_BAR:.1f}" '
                      f'height="13" fill="{colour}"/>',
                      svg_text(x + length * SVG_BAR + 6, row_of[name], result.cell(name, column))]
    return parts


def svg_chart(results: list[Result], notes: list[str]) -> str:
    parts, y = [], 6
    for note in notes:
        y += SVG_ROW
        parts.append(svg_text(10, y, note))
    for result in results:
        parts += svg_table(result, y + 2 * SVG_ROW)
        y += (3 + len(result.runs)) * SVG_ROW
    width = SVG_LEFT + SVG_COLUMN * max(3, *(len(result.columns) for result in results))
    return svg_page(width, y + SVG_ROW, parts)


def svg_ratio(ratio: Ratio, y: int) -> list[str]:
    """On a logarithmic scale, so that half is as long as double."""
    figure = float(ratio.figure)
    length = log2(figure) * RATIOS_DOUBLE
    colour = LOSS if figure < 1 - TOLERANCE else OURS if figure > 1 + TOLERANCE else OTHERS
    return [svg_text(RATIOS_LEFT, y, ratio.label, ' text-anchor="end"'),
            f'<rect x="{RATIOS_AXIS + min(length, 0):.1f}" y="{y - 10}" width="{abs(length):.1f}" '
            f'height="12" fill="{colour}"/>',
            svg_text(RATIOS_AXIS + length + (5 if length >= 0 else -5), y, f"{ratio.figure}×",
                     "" if length >= 0 else ' text-anchor="end"'),
            svg_text(RATIOS_WIDTH - 10, y, ratio.aside, ' text-anchor="end" fill="#555"')]


def svg_ratios(ratios: list[Ratio], title: str, note: str, aside: str) -> str:
    y = 64
    parts = [svg_text(10, 22, title, ' font-weight="bold" font-size="14"'),
             svg_text(10, 40, note, ' fill="#555"'),
             svg_text(RATIOS_AXIS - 8, y, "slower", f' text-anchor="end" fill="{LOSS}"'),
             svg_text(RATIOS_AXIS + 8, y, "faster (log scale)", f' fill="{OURS}"'),
             svg_text(RATIOS_WIDTH - 10, y, aside, ' text-anchor="end" fill="#555"'),
             f'<path d="M{RATIOS_AXIS} {y - 10}v{(len(ratios) + 1) * RATIOS_ROW}" stroke="#555"/>']
    for ratio in ratios:
        y += RATIOS_ROW
        parts += svg_ratio(ratio, y)
    return svg_page(RATIOS_WIDTH, y + RATIOS_ROW, parts)
