#!/usr/bin/env python3
"""Writes the tables of docs/validation.md from the results of scripts/reproduce.

Usage: build/venv/bin/python scripts/validation.py [FOLDER]
"""

import statistics
import sys
from pathlib import Path

from tables import ROOT, data, exported, table

PAGE = ROOT / "docs" / "validation.md"
VALVE_INDEXES = ["frequency", "ef", "sv", "cpf", "sw", "esd", "edd", "esp", "edp"]


def valves(folder: Path) -> str:
    ours = exported(folder / "valve-table.h5", "--lymphangion", "1")
    return table(
        ["ours / paper", *VALVE_INDEXES],
        (
            [paper["case"], *(f"{float(own[name]):.2f} / {paper[name]}" for name in VALVE_INDEXES)]
            for own, paper in zip(ours, data("paper-valves.csv"))
        ),
    )


def stenosis(folder: Path) -> str:
    rows = exported(folder / "stenosis-frequency.h5", "--lymphangion", "1")
    ours = {row["M_st.1"]: float(row["cpf"]) for row in rows if row["f_min"] == "24"}
    paper = {"1": "67.4", "0.1": "33.0", "0.025": "4.1"}
    return table(
        ["`M_st.1`", "ours", "paper"],
        ([key, f"{ours[key]:.2f}", cpf] for key, cpf in paper.items()),
    )


def top_row(folder: Path, study: str) -> str:
    bases = exported(folder / f"sensitivity-{study}.h5")[::45]
    rows = []
    for paper in data("paper-sensitivity-means.csv"):
        if paper["study"] == study:
            values = [float(row[paper["index"]]) for row in bases if row[paper["index"]]]
            mean, sd = statistics.fmean(values), statistics.pstdev(values)
            middle = sorted(values)[len(values) // 10 : len(values) - len(values) // 10]
            excess = mean - float(paper["mean"])
            rows.append(
                [
                    paper["index"],
                    f"{mean:.2f} ± {sd:.2f}",
                    f"{paper['mean']} ± {paper['sd']}",
                    f"{100 * excess / float(paper['mean']):+.0f} %",
                    f"{statistics.fmean(middle):.2f} ± {statistics.pstdev(middle):.2f}",
                ]
            )
    return table(["index", "ours", "paper", "our mean is off by", "ours, middle 80 %"], rows)


def strongest(effects: dict[str, float], count: int) -> list[str]:
    return sorted(effects, key=lambda name: -abs(effects[name]))[:count]


def effects(folder: Path, study: str) -> str:
    measured = exported(folder / f"sensitivity-{study}.h5", "--sensitivity")
    printed = [row for row in data("paper-sensitivity-effects.csv") if row["study"] == study]
    rows = []
    for index in dict.fromkeys(row["index"] for row in printed):
        paper = {row["parameter"]: float(row["mean"]) for row in printed if row["index"] == index}
        ours = {row["parameter"]: float(row["mean"]) for row in measured if row["index"] == index}
        count = min(3, len(paper))
        wrong = [
            f"{name} ({ours[name]:.1f} against {paper[name]:.0f})"
            for name in paper
            if ours[name] * paper[name] <= 0
        ]
        lists = [
            ", ".join(f"{name} {side[name]:.1f}" for name in strongest(side, count))
            for side in (ours, paper)
        ]
        same = set(strongest(ours, count)) == set(strongest(paper, count))
        signs = f"{len(paper) - len(wrong)} of {len(paper)}" + "".join(
            f"; not {text}" for text in wrong
        )
        rows.append([index, *lists, "yes" if same else "**no**", signs])
    return table(["index", "our strongest", "the paper's", "same set", "signs that agree"], rows)


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "build" / "paper"
    tables = {"valves": valves(folder), "stenosis": stenosis(folder)}
    for study in ("adverse", "favourable"):
        tables[f"{study} means"] = top_row(folder, study)
        tables[f"{study} effects"] = effects(folder, study)
    page = PAGE.read_text()
    for name, text in tables.items():
        before, rest = page.split(f"<!-- {name} -->\n")
        page = f"{before}<!-- {name} -->\n{text}{rest[rest.index('<!-- end -->') :]}"
    PAGE.write_text(page)


if __name__ == "__main__":
    main()
