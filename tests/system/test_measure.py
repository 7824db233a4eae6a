"""lymphcl measure, on traces from SLIC and from formulas, with its options."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from harness import ROOT, lymphcl, run
from recordings import HOLD, LEVELS, MMHG, assert_is_the_formula, clean, formula, measure, save

SHARED = ROOT.parent / "shared" / "data"
cache = {}


def simulated():
    if not cache:
        flags = ["--scheme", "slic", "--set", "output.traces.every=0.1"]
        cache.update(run(ROOT / "ensembles/lab/isobaric-steps.yaml", *flags))
    return cache


@pytest.mark.parametrize("seed", range(8))
def test_a_simulated_protocol_with_noise_and_dropouts(seed):
    result, chance = simulated(), np.random.default_rng(seed)
    time = result["traces/time"]
    diameter = result["traces/diameter"][0, :, 0] + chance.normal(0, 1, len(time))
    diameter[chance.random(len(time)) < 0.01] = [0, np.nan][seed % 2]
    pressure = result["traces/p_in"][0] + chance.normal(0, 0.02 * seed, len(time))
    rows, said = measure(save(time, diameter, pressure))
    np.testing.assert_allclose(rows["pressure"], result["windows/p_in"][0], atol=0.02)
    for index in ("frequency", "edd", "esd"):
        np.testing.assert_allclose(rows[index], result[f"windows/{index}"][0, :, 0], rtol=0.03)
    assert f"{(~(diameter > 0)).sum()} of {len(time)} diameters" in said


@pytest.mark.parametrize(("rate", "seconds", "noise"), [(10, 120, 1), (40, 3600, 1), (2, 600, 5)])
def test_noise_and_drift_alone_have_no_beats(rate, seconds, noise):
    time = np.arange(0, seconds, 1 / rate)
    drift = 10 * np.sin(2 * np.pi * time / 300)
    diameter = 100 + drift + np.random.default_rng(1).normal(0, noise, len(time))
    diameter[50::997] -= 15
    rows, said = measure(save(time, np.round(diameter)))
    assert rows[["beats", "frequency", "amp", "ef"]].to_numpy().tolist() == [[0, 0, 0, 0]]
    assert rows["edd"][0] == rows["esd"][0] == pytest.approx(diameter.mean(), rel=1e-3)
    assert "no whole contraction deeper than" in said and "no pressure column" in said


def test_spreads_are_those_of_the_beats():
    chance = np.random.default_rng(2)
    periods, depths = chance.normal(5, 0.5, 30), chance.normal(50, 5, 30)
    time, centres = np.arange(0, periods.sum() + 4, 0.02), periods.cumsum()
    diameter = 200 - sum(d * np.exp(-(((time - c) / 0.4) ** 2)) for c, d in zip(centres, depths))
    row = measure(save(time, diameter))[0].iloc[0]
    assert row["beats"] == 30 and row["frequency"] == pytest.approx(60 / periods[1:].mean(), 1e-3)
    assert row["frequency_sd"] == pytest.approx((60 / periods[1:]).std(ddof=1), rel=0.01)
    assert row["esd_sd"] == pytest.approx(depths.std(ddof=1), rel=0.01)
    np.testing.assert_allclose(measure("r.csv", "--beats")[0]["esd_time"], centres, atol=0.02)


def test_uneven_times_restarts_gaps_and_lost_edges():
    chance = np.random.default_rng(3)
    time = np.cumsum(chance.uniform(0.02, 0.08, 4150))
    time = time[(time < 30) | (time > 38)]
    diameter, pressure = formula(time)
    diameter[100::311] = 3
    pressure[::50] = np.nan
    rows, said = measure(save(np.where(time < 110, time, time - 110), diameter, pressure))
    assert_is_the_formula(rows, 0.01)
    for words in (
        "restarts 1 time",
        "step 0 has 1 gap",
        "jumps away and back",
        "pressures, from",
    ):
        assert words in said


def test_rounded_times_are_spread_out():
    time, diameter, pressure = clean()
    assert_is_the_formula(measure(save(np.floor(time), diameter, pressure))[0])


def test_a_ramp_is_no_step():
    time, diameter, _ = clean()
    rows, said = measure(save(time, diameter, np.interp(time, [60, 160], [3, 5])))
    np.testing.assert_allclose(rows["pressure"], [3, 5], atol=0.01)
    assert "are left out" in said


def test_a_passive_recording_gives_the_tone():
    time, diameter, pressure = clean()
    levels = np.take([5, 2, 4], (time // HOLD).astype(int))
    save(time, 200 + 10 * levels, levels, name="passive.csv")
    rows, said = measure(save(time, diameter, pressure), "--passive", "passive.csv")
    np.testing.assert_allclose(rows["passive"], [230, np.nan, 250], rtol=1e-5)
    np.testing.assert_allclose(rows["tone"], [5000 / 230, np.nan, 20], rtol=1e-3)
    assert "does not reach the pressure of step 1" in said and "no whole" not in said


def test_units_in_brackets_of_full_width():
    time, diameter, pressure = clean()
    columns = {
        "Time \uff08ms\uff09": time * 1000,
        "Diameter\uff08mm\uff09": diameter / 1000,
        "Pressure \uff3bmmHg\uff3d": pressure * MMHG,
    }
    pd.DataFrame(columns).to_csv("r.csv", index=False)
    assert_is_the_formula(measure("r.csv")[0])


def test_flags_choose_columns_and_units():
    time, diameter, pressure = clean()
    columns = {"a": pressure * MMHG, "Width (px)": diameter / 0.8, "c": time / 60, "Width 2": 1}
    pd.DataFrame(columns).to_csv("r.csv", index=False)
    flags = ["--time", 3, "--time-unit", "min", "--pressure", "A", "--pressure-unit", "mmHg"]
    for given, words in [
        ([], "no heading names the time; say which column holds it with --time"),
        ([*flags, "--diameter", "x"], "--diameter: r.csv has no column 'x'"),
        (flags, "'Width (px)' is in pixels; say what one of its units is with --diameter-unit"),
    ]:
        assert words in lymphcl("measure", "r.csv", *given, status=2).stderr
    assert_is_the_formula(measure("r.csv", *flags, "--diameter", 2, "--diameter-unit", "0.8 um")[0])
    text = lymphcl("measure", save(*clean()), "--units", "mmHg").stdout
    assert "pressure (mmHg),beats,frequency (1/min),frequency_sd (1/min),edd (um)" in text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "has no rows"),
        ("time,diameter\n0,1\n1,2\n", "only 2 of its 2 rows"),
        ("time,diameter\n" + "1,100\n" * 20, "the time never advances"),
        ("time,diameter\n1,100\n" + "noon,100\n" * 20, "20 of 21 rows have no time"),
    ],
)
def test_what_is_no_recording_is_refused(text, words):
    Path("r.csv").write_text(text)
    assert words in lymphcl("measure", "r.csv", status=2).stderr


def test_the_picture_marks_every_step():
    lymphcl("measure", "--plot", save(*clean(), name="`touch hit`.csv"))
    assert Path("`touch hit`.png").exists() and not Path("hit").exists()
    rows = measure("`touch hit`.csv", "--plot", "out.svg")[0]
    text = " ".join(ElementTree.parse("out.svg").getroot().itertext())
    assert all(f"step {k}: {LEVELS[k]} cmH₂O, {rows['beats'][k]} beats" in text for k in range(3))


@pytest.mark.skipif(not SHARED.exists(), reason="the public data are not part of the project")
def test_real_files():
    row = measure(SHARED / "lymphatic-width.csv")[0].iloc[0]
    assert row["beats"] == 4 and 60 / row["frequency"] == pytest.approx(5.8, abs=0.15)
    beats = measure(SHARED / "vasotracker.csv", "--beats")[0]
    assert 20 <= beats["time"].between(92, 157).sum() <= 22
    flags = ["--diameter", "PushSWE", "--diameter-unit", "mm"]
    rows, said = measure(SHARED / "labchart.txt", *flags)
    assert "600 samples at 100 Hz" in said and "restarts 1 time" in said
    assert "'Pressure (cmH2O)'" in said and len(rows) == 1
