"""A comment that has the shape of a row gets a warning, in every kind of table."""

from pathlib import Path

import pytest
from fitting import problem
from harness import lymphcl, write

# The ensemble, the table's lines, and a row that a '#' turns into a comment.
KINDS = {
    "members": ({"design": {"table": "t.csv"}}, ["p_out,r0", "4,50", "5,55"], "#6,60"),
    "edges": (
        {"network": {"file": "t.csv"}},
        ["name,from,to,lymphangions", "one,a,j,1", "three,j,c,1"],
        "#2,b,j,1",
    ),
    "waveform": ({"parameters": {"p_e": {"file": "t.csv"}}}, ["time,p_e", "0,0", "2,1"], "# 1,3"),
    "blanks": ({"parameters": {"p_e": {"file": "t.csv"}}}, ["time p_e", "0 0", "2 1"], "#1 3"),
    "profile": ({"initial": {"area": {"file": "t.csv"}}}, ["x;area", "0;5", "1;5"], "#0,5;6"),
    "data": (problem, ["pressure,frequency,edd,esd", "1,3,128,107", "3,9,271,130"], "#2,6,230,"),
}


def check(kind, comment, position):
    ensemble, lines, _ = KINDS[kind]
    Path("t.csv").write_text("\n".join([*lines[:position], comment, *lines[position:], ""]))
    return lymphcl("check", write(ensemble("t.csv") if callable(ensemble) else ensemble)).stderr


@pytest.mark.parametrize("position", [1, 2, 3])
@pytest.mark.parametrize("kind", KINDS)
def test_wherever_it_stands(kind, position):
    row = KINDS[kind][2]
    assert f"t.csv:{position + 1}: '{row}' has the shape of a row" in check(kind, row, position)


@pytest.mark.parametrize("kind", KINDS)
def test_a_sentence_is_a_comment(kind):
    assert check(kind, "# measured again, after the bath was changed", 2) == ""


def test_a_recording():
    lines = [f"{k / 10},{100 + k % 3}" for k in range(600)]
    lines[300] = "#" + lines[300]
    Path("t.csv").write_text("\n".join(["time,diameter", *lines]))
    assert "t.csv:302" in lymphcl("measure", "t.csv").stderr
