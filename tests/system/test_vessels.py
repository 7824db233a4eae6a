"""Several vessels, in one recording or in many, are never merged."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from fitting import problem
from harness import lymphcl, write
from recordings import assert_is_the_formula, clean, measure, save

TIME, DIAMETER, PRESSURE = clean()
# The second vessel is twice as wide, at twice the pressure where it has its own.
ONE = pd.DataFrame({"time": TIME, "diameter": DIAMETER, "pressure": PRESSURE})
TWO = ONE * [1, 2, 2]


def assert_are_two(rows, names, own_pressure=True):
    assert list(rows["vessel"].astype(str)) == [name for name in names for _ in range(3)]
    assert list(rows["step"]) == [0, 1, 2] * 2
    assert_is_the_formula(rows[:3])
    scales = {"edd": 2, "esd": 2, "pressure": 1 + own_pressure}
    assert_is_the_formula(rows[3:].assign(**{k: rows[k] / scale for k, scale in scales.items()}))


def stacked(heading, names, later=0):
    return pd.concat(
        [ONE.assign(**{heading: names[0]}), (TWO + [later, 0, 0]).assign(**{heading: names[1]})]
    )


@pytest.mark.parametrize(
    ("table", "names"),
    [
        (stacked("Vessel", ["A", "B"]), ["A", "B"]),
        (stacked("Vessel ID", [7, 9], later=210), ["7", "9"]),
        (stacked("ID", [7, 9]), ["7", "9"]),
        (stacked("Name", ["left", "right"], later=500), ["left", "right"]),
        (stacked("VesselNo", [7, 9]), ["7", "9"]),
        (stacked("roi", ["a", "b"]).sort_values("time", kind="stable"), ["a", "b"]),
        (stacked("mouse", [1, 2]).assign(vessel=1), ["mouse 1 vessel 1", "mouse 2 vessel 1"]),
        (
            stacked("vessel", ["A", "B"]).assign(
                vessel=lambda t: np.where(t.time == 0, t.vessel, "")
            ),
            ["A", "B"],
        ),
        (stacked("vessel", ["=1+1", 'x,"y"']), ["'=1+1", 'x,"y"']),
    ],
)
def test_a_column_of_names(table, names):
    table.to_csv("r.csv", index=False)
    rows, said = measure("r.csv", "-q")
    assert_are_two(rows, names)
    assert said == ""


def test_long_names_that_begin_alike():
    stacked("vessel", ["x" * 100 + "1", "x" * 100 + "2"]).to_csv("r.csv", index=False)
    assert measure("r.csv")[0]["vessel"].nunique() == 2


def test_a_column_of_remarks_on_one_clock_names_no_vessel():
    ONE.assign(condition=np.where(TIME < 100, "baseline", "drug")).to_csv("r.csv", index=False)
    rows = measure("r.csv")[0]
    assert_is_the_formula(rows)
    assert "vessel" not in rows


@pytest.mark.parametrize(
    ("head", "order", "names"),
    [
        ("time,Diameter A,Diameter B,pressure", "tdDp", ["Diameter A", "Diameter B"]),
        ("time,diameter,diameter.1,pressure", "tdDp", ["diameter", "diameter.1"]),
        ("time,Vessel 1,Vessel 2,pressure", "tdDp", ["Vessel 1", "Vessel 2"]),
        ("time,m1 (um),m2 (um),pressure", "tdDp", ["m1", "m2"]),
        ("time,D1,D2,P1,P2", "tdDpP", ["D1", "D2"]),
        ("time,ID x,OD x,ID y,OD y,P y,P x", "tdDDdPp", ["ID x", "ID y"]),
        ("time,diameter,diameter,pressure,pressure", "tdDpP", ["column 2", "column 3"]),
        ("time,diameter,pressure,time,diameter,pressure", "tdptDP", ["column 2", "column 5"]),
        (
            "left,,,right,,\ntime,pressure,diameter,time,pressure,diameter",
            "tpdtPD",
            ["left", "right"],
        ),
        ("time,Diameter (um),,pressure\n,m1,m2,", "tdDp", ["m1", "m2"]),
    ],
)
def test_side_by_side(head, order, names):
    columns = {"t": TIME, "d": DIAMETER, "p": PRESSURE, "D": 2 * DIAMETER, "P": 2 * PRESSURE}
    np.savetxt(
        "r.csv", np.column_stack([columns[k] for k in order]), "%g", ",", header=head, comments=""
    )
    assert_are_two(measure("r.csv")[0], names, "P" in order)


def test_a_shorter_recording_beside_a_longer():
    pd.concat([ONE, TWO[:1390]], axis=1).to_csv("r.csv", index=False)
    rows, said = measure("r.csv", "-q")
    assert list(rows["step"]) == [0, 1, 2, 0] and said == ""


def test_many_files_give_one_table_and_a_picture_each():
    Path("day 2").mkdir()
    ONE.to_csv("m1.csv", index=False)
    for name in ("m2.csv", "day 2/m1.csv"):
        TWO.to_csv(name, index=False)
    assert_are_two(measure("m1.csv", "m2.csv", "--plot", "all.png")[0], ["m1", "m2"])
    assert sorted(path.name for path in Path().glob("*.png")) == ["all-1.png", "all-2.png"]
    assert_are_two(measure("m1.csv", "day 2/m1.csv")[0], ["m1.csv", "day 2/m1.csv"])
    assert set(measure("m1.csv", "m2.csv", "--beats")[0]["vessel"]) == {"m1", "m2"}
    assert "twice" in lymphcl("measure", "m1.csv", "./m1.csv", status=2).stderr
    assert "m3.csv" in lymphcl("measure", "m1.csv", "m3.csv", status=2).stderr


def test_each_vessel_gets_its_own_passive_diameter():
    stacked("vessel", ["A", "B"]).to_csv("r.csv", index=False)
    passive = stacked("vessel", ["A", "B"])
    passive.assign(diameter=np.where(passive.vessel == "A", 300, 500))[::-1].sort_values(
        "time"
    ).to_csv("p.csv", index=False)
    assert list(measure("r.csv", "--passive", "p.csv")[0]["passive"]) == [300] * 3 + [500] * 3
    save(TIME, DIAMETER, PRESSURE, "one.csv")
    assert "no vessel 'A'" in lymphcl("measure", "r.csv", "--passive", "one.csv", status=2).stderr


def test_a_fit_takes_one_vessel_of_a_recording():
    stacked("vessel", ["A", "B"]).to_csv("r.csv", index=False)
    assert "vessel: A}" in lymphcl("check", write(problem("r.csv")), status=2).stderr
    chosen = lymphcl("check", write(problem({"file": "r.csv", "vessel": "B"})), "--resolved").stdout
    first = [float(cell) for cell in chosen.split("text: |")[1].split()[1].split(",")]
    assert first == pytest.approx([0, 6, 6, 10, 360, 260], rel=0.005)
    assert "no vessel 'C'" in lymphcl("measure", "r.csv", "--vessel", "C", status=2).stderr


def test_too_many_vessels_are_refused():
    ONE.assign(vessel=np.arange(len(ONE))).to_csv("r.csv", index=False)
    assert "limit of 1000 vessels" in lymphcl("measure", "r.csv", status=2).stderr


@pytest.mark.parametrize(
    ("table", "names"),
    [
        (stacked("Genotyp", ["WT", "KO"]), ["WT", "KO"]),
        (stacked("Chamber", [1, 2]).sort_values("time", kind="stable"), ["1", "2"]),
    ],
)
def test_a_column_whose_heading_says_nothing_gets_a_word(table, names):
    table.to_csv("r.csv", index=False)
    rows, said = measure("r.csv")
    assert_are_two(rows, names)
    assert "taken to name different vessels" in said


def test_blocks_under_titles():
    blocks = (f"Vessel {k}\n{t.to_csv(index=False)}\n" for k, t in zip("AB", (ONE, TWO)))
    Path("r.csv").write_text("".join(blocks))
    rows, said = measure("r.csv", "-q")
    assert_are_two(rows, ["Vessel A", "Vessel B"])
    assert said == ""


def test_steps_with_clocks_of_their_own_are_one_vessel():
    ONE.assign(
        time=TIME % 70, step=np.take(["low", "lower", "high"], (TIME // 70).astype(int))
    ).to_csv("r.csv", index=False)
    assert_is_the_formula(measure("r.csv")[0])


def test_two_pressures_for_one_diameter_are_refused():
    pd.concat([ONE, TWO["pressure"]], axis=1).to_csv("r.csv", index=False)
    assert (
        "more than one heading names the pressure" in lymphcl("measure", "r.csv", status=2).stderr
    )


def test_another_vessels_passive_recording_is_refused():
    stacked("vessel", ["A", "B"]).to_csv("r.csv", index=False)
    ONE.assign(vessel="A").to_csv("p.csv", index=False)
    assert (
        "no vessel 'B'"
        in lymphcl("measure", "r.csv", "--vessel", "B", "--passive", "p.csv", status=2).stderr
    )
