# SPDX-License-Identifier: GPL-2.0-only
"""A bar for each contender of each scenario, as text and as SVG."""

from collections.abc import Iterator
from html import escape

from results import VARIANTS, Result

TEXT_BAR = 30
SVG_BAR, SVG_LEFT, SVG_WIDTH, SVG_ROW = 330, 150, 940, 18


def heading(result: Result) -> str:
    better = "higher" if result.metric.higher_is_better else "lower"
    return f"{result.name}: {result.title} ({result.metric.unit}; {better} is better)"


def bars(result: Result) -> Iterator[tuple[str, float, str, str]]:
    """Each contender, its bar's length from 0 to 1, its figure, and a remark."""
    longest = max(result.figures.values())
    for name, figure in result.figures.items():
        remark = ", ".join(f"{ratio:.2f}x {rivals}"
                           for rivals, ratio in result.ratios(name).items())
        yield (name, figure / longest if figure > 0 else 0, result.text(figure),
               "(earlier run)" if name in result.earlier else remark)


def text_chart(results: list[Result]) -> str:
    lines = []
    for result in results:
        lines += ["", heading(result)]
        for name, length, figure, remark in bars(result):
            bar = "#" * round(length * TEXT_BAR)
            lines.append(f"  {name:<18}{bar:<{TEXT_BAR}}{figure:>9}  {remark}".rstrip())
    return "\n".join(lines)


def svg_text(x: float, y: int, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y}"{style}>{escape(words)}</text>'


def svg_chart(results: list[Result], notes: list[str]) -> str:
    parts, y = [], 6
    for note in notes:
        y += SVG_ROW
        parts.append(svg_text(10, y, note))
    for result in results:
        y += 2 * SVG_ROW
        verdict = f", target {result.target}: {result.verdict()}" if result.verdict() else ""
        parts.append(svg_text(10, y, heading(result) + verdict, ' font-weight="bold"'))
        for name, length, figure, remark in bars(result):
            y += SVG_ROW
            colour = "#1f6fb4" if name in VARIANTS else "#a0a7ae"
            parts += [svg_text(SVG_LEFT - 8, y, name, ' text-anchor="end"'),
                      f'<rect x="{SVG_LEFT}" y="{y - 11}" width="{length * SVG_BAR:.1f}" '
                      f'height="13" fill="{colour}"/>',
                      svg_text(SVG_LEFT + length * SVG_BAR + 6, y,
                               f"{figure}: {remark}" if remark else figure)]
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{SVG_WIDTH}" height="{y + SVG_ROW}" '
        'font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>', *parts, "</svg>", ""])
