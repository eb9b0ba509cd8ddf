#!/usr/bin/env python3
"""Draws the charts of the book's performance page from the tables on that page: run it after changing a figure."""

import math
import re
from html import escape
from pathlib import Path

BOOK = Path(__file__).resolve().parent.parent / "book/src"
WIDTH, LEFT, RIGHT, TOP, ROW = 720, 210, 60, 46, 20
OURS, LEVEL, THEIRS, INK = "#2563b0", "#c8ccd2", "#d9730d", "#222"


def rows(heading):
    """The cells of each row of the tables between a heading and the next of the second level."""
    section = re.split(r"^## ", (BOOK / "performance.md").read_text().split(f"## {heading}\n")[1], flags=re.M)[0]
    tables = re.findall(r"^\|[-:| ]+\|\n((?:\|.*\n)+)", section, re.M)
    return [[cell.strip(" `") for cell in line.split("|")[1:-1]] for table in tables for line in table.splitlines()]


def text(x, y, words, anchor="start", colour=INK):
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{escape(words)}</text>'


def bar(start, end, row, colour):
    x, y = min(start, end), TOP + ROW * row + 3
    return f'<rect x="{x:.1f}" y="{y}" width="{abs(end - start):.1f}" height="{ROW - 6}" fill="{colour}"/>'


def baseline(row):
    return TOP + ROW * row + 14


def save(name, title, labels, shapes):
    height = TOP + ROW * len(labels) + 12
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12">',
        f'<rect width="{WIDTH}" height="{height}" fill="white"/>',
        f'<g font-size="14" font-weight="bold">{text(WIDTH / 2, 20, title, "middle")}</g>',
        *(text(LEFT - 8, baseline(row), label, "end") for row, label in enumerate(labels)),
        *shapes,
        "</svg>\n",
    ]
    (BOOK / "pictures" / f"{name}.svg").write_text("\n".join(parts))


def ratios(name, title, figures):
    """A bar from 1 to each ratio, on a logarithmic scale."""
    figures = sorted(figures, key=lambda figure: -figure[1])
    least, most = math.log(min(figures[-1][1], 1) / 1.4), math.log(figures[0][1])
    place = lambda ratio: LEFT + (WIDTH - LEFT - RIGHT) * (math.log(ratio) - least) / (most - least)
    shapes = [text(place(1), TOP - 4, "level", "middle")]
    shapes.append(f'<path d="M{place(1):.1f} {TOP}v{ROW * len(figures)}" stroke="{INK}"/>')
    for row, (_, ratio) in enumerate(figures):
        shapes.append(bar(place(1), place(ratio), row, OURS if ratio >= 1 else THEIRS))
        shapes.append(text(max(place(1), place(ratio)) + 5, baseline(row), f"{ratio:.1f}x"))
    save(name, title, [label for label, _ in figures], shapes)


def scores(name, title, figures):
    """A bar for each race, cut into wins, draws and losses."""
    legend = [(LEFT, "csp is better", "start", OURS), (WIDTH - RIGHT, "CP-SAT is better", "end", THEIRS)]
    shapes = [text(x, TOP - 4, words, anchor, colour) for x, words, anchor, colour in legend]
    for row, (_, counts) in enumerate(figures):
        start = LEFT
        for count, colour in zip(counts, (OURS, LEVEL, THEIRS)):
            end = start + (WIDTH - LEFT - RIGHT) * count / sum(counts)
            ink = INK if colour == LEVEL else "white"
            shapes += [bar(start, end, row, colour), text((start + end) / 2, baseline(row), str(count), "middle", ink)]
            start = end
    save(name, title, [label for label, _ in figures], shapes)


def seconds(cell):
    """As the page counts a time: the limit if there is no proof, and never less than a hundredth."""
    return 20 if cell.startswith("-") else max(float(cell), 0.01)


def main():
    races = [(f"{row[0]}, {row[2]}", list(map(int, row[3:6]))) for row in rows("The MiniZinc Challenge")]
    scores("challenge", "The MiniZinc Challenge, 10 s for each instance", races)
    models = [(row[0], float(row[6].rstrip("x"))) for row in rows("Plain search, beside Gecode")]
    ratios("gecode", "How many times as fast as Gecode, on the same search", models)
    proofs = [row for row in rows("Proving schedules optimal") if row[1].isdigit()]
    title = "How many times as fast as CP-SAT, to prove a schedule optimal"
    ratios("proofs", title, [(row[0], seconds(row[3]) / seconds(row[2])) for row in proofs])


if __name__ == "__main__":
    main()
