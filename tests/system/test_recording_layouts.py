"""Recordings as rigs and people save them."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from harness import lymphcl
from recordings import MMHG, assert_is_the_formula, clean, measure, save


def clock(time):
    return f"{time // 3600:02.0f}:{time // 60 % 60:02.0f}:{time % 60:06.3f}"


def vasotracker_1(time, diameter, pressure):
    head = "Time, Outer Diameter, Inner Diameter, Temperature (oC), Pressure 1 (mmHg), Pressure 2 (mmHg), Avg Pressure (mmHg), Caliper length"
    rows = [
        [t, d + 30, d, 37, p + 1, p - 1, p, 0] for t, d, p in zip(time, diameter, pressure * MMHG)
    ]
    return "\n".join(",".join(f'"{cell}"' for cell in row) for row in [head.split(", "), *rows])


def vasotracker_2(time, diameter, pressure, exact=False):
    head = "Time (s),Time (hh:mm:ss),Outer Diameter,Inner Diameter,Table Marker,Temperature (oC),Pressure 1 (mmHg),Pressure 2 (mmHg),Avg Pressure (mmHg),Set Pressure (mmHg),Caliper length,Outer Profiles,Inner Profiles,Outer Profiles Valid,Inner Profiles Valid"
    rows = [
        f'{round(t) if exact else t},{clock(t)[:8]},{d + 30},{d},,NaN,NaN,NaN,{p if exact else "NaN"},{p},NaN,"1.5, 2","3, 4","1, 1","1, 1"'
        + (f",{t}" if exact else "")
        for t, d, p in zip(time, diameter, pressure * MMHG)
    ]
    return "\r\n".join([head + (",Time_s_exact" if exact else ""), *rows])


def labchart(time, diameter, pressure, with_time=True):
    lines = []
    for block in np.split(np.arange(len(time)), [len(time) // 2]):
        lines += ["Interval=\t0.05 s", "TimeFormat=\tStartOfBlock", "DateFormat=\t"]
        lines += ["ChannelTitle=\tForce\tPressure\tDiameter", "UnitName=\t*\tmmHg\tmm"]
        for i in block:
            cells = [f"{time[i] - time[block[0]]:.2f}"] * with_time
            cells += ["0", f"{pressure[i] * MMHG}", f"{diameter[i] / 1000}"]
            lines.append("\t".join(cells + ["#* a note, 5 mm "] * int(i % 700 == 0)))
    return "\r\n".join(lines)


def labview(time, diameter, pressure, head="12/03/2019 14:02\nmouse 7\ngain 1.5"):
    rows = (
        f" {t / 60:.6f}  {p} {p} 9 {d} {d + 30} 37" for t, d, p in zip(time, diameter, pressure)
    )
    return "\n".join([head, *rows])


def german(time, diameter, pressure):
    rows = (f"{clock(t + 3500)};{p * 98.0665};{d}" for t, d, p in zip(time, diameter, pressure))
    return "Versuch 3\n\nTime;P [Pa];ID [µm]\n" + "\n".join(rows).replace(".", ",")


def stamped(form, start="2026-03-05 23:58:30", delimiter=",", heading="Timestamp"):
    def layout(time, diameter, pressure):
        stamps = (pd.Timestamp(start) + pd.to_timedelta(time, "s")).strftime(form)
        rows = [(heading, "Diameter", "Pressure"), *zip(stamps, diameter, pressure)]
        return "\n".join(delimiter.join(map(str, row)) for row in rows)

    return layout


def plain(head, *changes):
    """Each change is a function of one column."""

    def layout(*columns):
        changed = [change(column) for change, column in zip(changes, columns)]
        return (
            head + "\n" + pd.DataFrame(np.column_stack(changed)).to_csv(header=False, index=False)
        )

    return layout


def same(column):
    return column


def typed(pressure):
    return np.where(np.diff(pressure, prepend=0) != 0, pressure, np.nan)


def lvm(time, diameter, pressure, times="one", separator="\t", mark="."):
    lines = ["LabVIEW Measurement\t", "Writer_Version\t2", "Description\tthree", "3 lines", "4\t5"]
    lines += ["***End_of_Header***\t", ""]
    gap = "\t\t" if times == "each" else "\t"
    for block in np.split(np.arange(len(time)), [len(time) // 2]):
        lines += ["Channels\t2\t\t", f"Samples\t{len(block)}{gap}{len(block)}\t"]
        lines += [
            f"Y_Unit_Label\tmmHg{gap}mm\t",
            "Delta_X\t0.05\t0.05\t",
            "***End_of_Header***\t\t",
        ]
        lines += ["X_Value\tPressure\t" + "X_Value\t" * (times == "each") + "Diameter\tComment"]
        for i in block:
            now = "" if times == "none" else f"{time[i]:.4f}"
            cells = [now, pressure[i] * MMHG, *[now] * (times == "each"), diameter[i] / 1000]
            lines.append("\t".join(map(str, cells)))
    return "\r\n".join(lines).replace(".", mark).replace("\t", separator)


def one_transducer(time, diameter, pressure):
    head = "Time,Inner Diameter,Pressure 1 (mmHg),Pressure 2 (mmHg),Avg Pressure (mmHg)"
    return plain(head, same, same, lambda p: np.outer(p * MMHG, [0, 1, 0.5]))(
        time, diameter, pressure
    )


def labchart_of_the_day(time, diameter, pressure):
    stamps = (pd.Timestamp("2026-03-05 12:58") + pd.to_timedelta(time, "s")).strftime(
        "%I:%M:%S.%f %p"
    )
    lines = [
        "Interval=\t0.05 s",
        "ChannelTitle=\tPressure\tDiameter",
        "Range=\t50.00 mmHg\t1.000 mm",
    ]
    rows = (
        f"{t}\t05.03.2026\t{p * MMHG}\t{d / 1000}" for t, d, p in zip(stamps, diameter, pressure)
    )
    return "\n".join([*lines, *rows])


HEAD = "time,diameter,pressure"
SETTINGS = "".join(f"Diameter gain {k},{k},{k / 2}\n" for k in range(3000))
LAYOUTS = {
    "ISO stamps past midnight": stamped("%Y-%m-%dT%H:%M:%S.%f+01:00"),
    "stamps with AM and PM": stamped("%m/%d/%Y %I:%M:%S.%f %p", "2026-03-05 11:58:30"),
    "a clock that passes 1 PM": stamped("%I:%M:%S.%f %p", "2026-03-05 12:58:30", " ", "Time"),
    "stamps between blanks": stamped("%d.%m.%Y %H:%M:%S.%f", delimiter=" "),
    "stamps with a month's name": stamped("%d %b %Y %H:%M:%S.%f", heading="Date/Time"),
    "a date beside a clock": stamped("%d/%m/%Y,%H:%M:%S.%f", heading="Date,Time"),
    "milliseconds": plain(HEAD, lambda t: 1000 * t, same, same),
    "milliseconds as seconds": plain("Time (s),D,P", lambda t: 1.7e12 + 1000 * t, same, same),
    "a spreadsheet's days": plain(HEAD, lambda t: 46086.5 + t / 86400, same, same),
    "typed pressures": plain(HEAD, same, same, typed),
    "typed inlet and outlet": plain(
        "t,ID,Pin,Pout", same, same, lambda p: np.outer(typed(p), [1, 1])
    ),
    "pixels beside um": plain("t,D (px),D (um),P", same, lambda d: np.outer(d, [3, 1]), same),
    "a long preamble": plain(f"Rig 2\nTime,14:02\n{SETTINGS}\n{HEAD}", same, same, same),
    "two rows of headings": plain(
        "Time,Diameter (mm),,Pressure\n,Outer,Inner,",
        same,
        lambda d: np.outer(d, [2e-3, 1e-3]),
        same,
    ),
    "one transducer": one_transducer,
    "a dead transducer's noise": plain(
        "Time,Inner Diameter,Pressure 1,Pressure 2,Avg Pressure",
        same,
        same,
        lambda p: np.column_stack([0.02 * np.sin(np.arange(len(p))), p, p / 2]),
    ),
    "a remark over the header": plain(
        f"Protocol,Pressure steps\n{HEAD},Temp",
        same,
        same,
        lambda p: np.column_stack([p, 37 + 0 * p]),
    ),
    "another remark": plain(
        "Measured,inner diameter\nTime,Diameter,Temp,P",
        same,
        same,
        lambda p: np.column_stack([37 + 0 * p, p]),
    ),
    "minutes and seconds": plain(
        "Time (mm:ss),D,P", lambda t: [clock(x)[3:] for x in t], same, same
    ),
    "a rig's units": plain(
        f"{HEAD},gain\ns,mm,mmHg,V", same, lambda d: d / 1000, lambda p: np.outer(p * MMHG, [1, 1])
    ),
    "stamps of whole minutes": stamped("%m/%d/%Y %H:%M", "2026-03-05 12:58:20"),
    "a status beside whole seconds": plain(
        f"{HEAD},tracker",
        np.floor,
        same,
        lambda p: np.column_stack([p, np.where(np.arange(len(p)) % 50 < 9, "weak", "ok")]),
    ),
    "labchart with the time of day": labchart_of_the_day,
    "lvm": lvm,
    "lvm without times": lambda *columns: lvm(*columns, times="none"),
    "lvm with times for each": lambda *columns: lvm(*columns, times="each", mark=","),
    "lvm with commas": lambda *columns: lvm(*columns, separator=","),
    "vasotracker 1": vasotracker_1,
    "vasotracker 2, set pressure": vasotracker_2,
    "vasotracker 2, exact time": lambda *columns: vasotracker_2(*columns, exact=True),
    "labchart": labchart,
    "labchart without times": lambda *columns: labchart(*columns, with_time=False),
    "labview": labview,
    "labview with headings": lambda *c: labview(*c, head="a\nb\nTime Pin Pout Pn Diam OD Temp"),
    "clock and decimal commas": german,
    "no header": lambda *columns: "\n".join(f"{t} {d} {p}" for t, d, p in zip(*columns)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_steps(layout):
    Path("r.txt").write_text(LAYOUTS[layout](*clean()))
    assert_is_the_formula(measure("r.txt")[0])


def write(layout):
    Path("r.txt").write_text(layout(*clean()))
    return "r.txt"


FRAMES = {
    "no times": lambda _, *rest: plain("diameter,pressure", same, same)(*rest),
    "frames": plain("Frame,diameter,pressure", lambda t: np.round(20 * t), same, same),
    "frames as seconds": plain(
        "Time (s),diameter,pressure", lambda t: np.round(20 * t), same, same
    ),
}


@pytest.mark.parametrize("layout", FRAMES)
def test_frames_need_their_rate(layout):
    done = lymphcl("measure", write(FRAMES[layout]), status=None)
    assert "--rate" in done.stderr and "good" not in done.stdout
    for rate in ("20", "20 Hz", "20 fps"):
        rows, said = measure("r.txt", "--rate", rate, "-q")
        assert_is_the_formula(rows)
        assert said == ""


def test_frame_numbers_show_the_frames_that_were_dropped():
    time, diameter, pressure = (column[np.arange(4200) % 5 != 3] for column in clean())
    assert_is_the_formula(
        measure(save(np.round(20 * time), diameter, pressure), "--rate", 20)[0], 0.01
    )


@pytest.mark.parametrize("heading", ["", "Diameter (um)\n"])
def test_diameters_alone(heading):
    Path("r.txt").write_text(heading + "\n".join(map(str, clean()[1][:1400])))
    assert "--rate" in lymphcl("measure", "r.txt", status=2).stderr
    assert measure("r.txt", "--rate", 20)[0]["frequency"][0] == pytest.approx(10, rel=1e-3)


@pytest.mark.parametrize(
    ("head", "option"),
    [
        ("time,diameter_px,pressure", "diameter"),
        ("time,Diameter [pixels],pressure", "diameter"),
        ("time,Width in pixels,pressure", "diameter"),
        ("time,Diameter (V),pressure", "diameter"),
        ("time,diameter,pressure\ns,px,cmH2O", "diameter"),
        ("time,diameter,pressure_V", "pressure"),
        ("time,diameter,Pressure volts", "pressure"),
        ("Interval=\t0.05 s\nChannelTitle=\tDiameter\tPressure\nUnitName=\tum\t*", "pressure"),
        ("ChannelTitle=\tDiameter\tPressure\nRange=\t10.000 V\t20 cmH2O", "diameter"),
    ],
)
def test_pixels_and_volts_need_their_size(head, option):
    halved = [
        same,
        *((lambda c: c / 2) if option == name else same for name in ("diameter", "pressure")),
    ]
    text = plain(head, *halved)(*clean())
    Path("r.txt").write_text(text.replace(",", "\t") if "=" in head else text)
    assert f"--{option}-unit" in lymphcl("measure", "r.txt", status=2).stderr
    size = {"diameter": "2 um/px", "pressure": "2 cmH2O"}[option]
    assert_is_the_formula(measure("r.txt", f"--{option}-unit", size)[0])


def test_what_is_guessed_or_mended_is_said():
    for layout, words in [
        ("milliseconds", "--time-unit"),
        ("milliseconds as seconds", "--time-unit"),
        ("one transducer", "reads 0"),
    ]:
        assert words in measure(write(LAYOUTS[layout]), "-q")[1]
    assert "--diameter-unit" in measure(write(plain(HEAD, same, lambda d: d / 1000, same)))[1]


def test_a_pressure_that_was_never_set_is_none():
    time, diameter, _ = clean()
    Path("r.txt").write_text(vasotracker_2(time, diameter, np.full(len(time), 20 / MMHG)))
    rows, said = measure("r.txt")
    assert rows["pressure"].isna().all() and "nothing was set" in said


def test_a_transducer_that_fails_is_not_taken_for_typed_pressures():
    time, diameter, pressure = clean()
    said = measure(save(time, diameter, np.where(time < 30, pressure, np.nan)))[1]
    assert "3600 of 4200 pressures" in said and "held until" not in said


def test_pixels_in_a_preamble_get_a_word():
    assert "mention pixels" in measure(write(plain(f"Units: pixels\n{HEAD}", same, same, same)))[1]


def test_a_rate_does_not_take_milliseconds_for_frames():
    time, diameter, pressure = clean(200)
    assert_is_the_formula(
        measure(save(np.round(1000 * time), diameter, pressure), "--rate", 200)[0]
    )


def test_another_day_is_a_gap():
    text = stamped("%Y-%m-%d %H:%M:%S.%f", "2026-03-05 10:00")(*clean())
    Path("r.txt").write_text(re.sub(r"03-05 (10:00:[3-5]|10:0[1-9])", r"03-06 \1", text))
    assert "step 0 has 1 gap" in measure("r.txt")[1]


def test_columns_by_number_in_a_wide_file_with_no_header():
    time, diameter, pressure = clean()
    np.savetxt("r.txt", np.column_stack([time, *[pressure] * 38, diameter]), "%g")
    assert_is_the_formula(measure("r.txt", "--time", 1, "--diameter", 40, "--pressure", 2)[0])
