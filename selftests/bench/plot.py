#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Draw instructions a packet against rules, as SVG, from files of figures."""

import math
import re
import sys
from html import escape
from pathlib import Path

LEFT, RIGHT, TOP, BOTTOM = 80, 560, 20, 340
RULE_DECADES = range(1, 7)
COST_DECADES = range(3, 7)
# Told apart with any colour vision (Okabe and Ito's palette).
COLOURS = ["#0072b2", "#d55e00", "#e69f00", "#009e73", "#cc79a7", "#56b4e9"]
FLOOR = "encap mpls, no rules"

Curve = dict[int, float]


def read_curves(paths: list[str]) -> dict[str, Curve]:
    curves: dict[str, Curve] = {}
    floor = 0.0
    for path in filter(Path.exists, map(Path, paths)):
        for line in path.read_text().splitlines():
            fields = line.split("\t")
            found = re.fullmatch(r"policy-(\d+), (.*)", fields[0])
            if not found or found[2] in ("misses", "with rp_filter") or "encap mpls" not in fields:
                continue
            name = "ler" if found[2] == "hits" else found[2]
            curves.setdefault(name, {}).setdefault(int(found[1]), float(fields[1]))
            floor = float(fields[4])
    if not curves:
        sys.exit("plot.py: no figures for generated rule sets")
    curves[FLOOR] = {10 ** RULE_DECADES[0]: floor, 10 ** RULE_DECADES[-1]: floor}
    return curves


def scale(value: float, decades: range, start: int, end: int) -> float:
    share = (math.log10(value) - decades[0]) / (len(decades) - 1)
    return round(start + share * (end - start), 1)


def x_of(rules: float) -> float:
    return scale(rules, RULE_DECADES, LEFT, RIGHT)


def y_of(cost: float) -> float:
    return scale(cost, COST_DECADES, BOTTOM, TOP)


def text(x: float, y: float, words: str, anchor: str = "middle") -> None:
    print(f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>')


def draw_axes() -> None:
    for rules in (10**decade for decade in RULE_DECADES):
        print(f'<path d="M{x_of(rules)} {TOP}V{BOTTOM}" stroke="#ddd"/>')
        text(x_of(rules), BOTTOM + 18, f"{rules:,}")
    for cost in (10**decade for decade in COST_DECADES):
        print(f'<path d="M{LEFT} {y_of(cost)}H{RIGHT}" stroke="#ddd"/>')
        text(LEFT - 6, y_of(cost) + 4, f"{cost:,}", "end")
    text((LEFT + RIGHT) / 2, BOTTOM + 40, "rules")
    print('<g transform="rotate(-90)">')
    text(-(TOP + BOTTOM) / 2, 16, "instructions a packet")
    print("</g>")


def draw_curve(index: int, name: str, curve: Curve) -> None:
    colour = "#000" if name == FLOOR else COLOURS[index % len(COLOURS)]
    pen = f'fill="none" stroke="{colour}" '
    pen += 'stroke-dasharray="4"' if name == FLOOR else 'stroke-width="2"'
    points = [(x_of(rules), y_of(curve[rules])) for rules in sorted(curve)]
    print(f'<polyline points="{" ".join(f"{x},{y}" for x, y in points)}" {pen}/>')
    if name != FLOOR:
        for x, y in points:
            print(f'<circle cx="{x}" cy="{y}" r="3" fill="{colour}"/>')
    legend = TOP + 10 + 20 * index
    print(f'<path d="M{RIGHT + 16} {legend}h24" {pen}/>')
    text(RIGHT + 46, legend + 4, name, "start")


def main() -> None:
    curves = read_curves(sys.argv[1:])
    print('<svg xmlns="http://www.w3.org/2000/svg" width="800" height="390"')
    print('     font-family="sans-serif" font-size="12">')
    print("<!-- SPDX-License-Identifier: GPL-2.0 -->")
    print('<rect width="100%" height="100%" fill="#fff"/>')
    draw_axes()
    for index, (name, curve) in enumerate(curves.items()):
        draw_curve(index, name, curve)
    print("</svg>")


if __name__ == "__main__":
    main()
