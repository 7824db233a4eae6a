"""The detector of contractions, on made-up recordings with a real rig's troubles."""

from xml.etree import ElementTree

import numpy as np
import pytest
from recordings import measure, save
from troubles import Recording, rounded, troubled


def measured(recording, *flags):
    rows, said = measure(save(recording.time, recording.diameter), "--pressure", "none", *flags)
    return rows.iloc[0], said


def error_of(row, recording):
    return abs(row["frequency"] / recording.frequency - 1)


def test_recordings_with_one_or_two_troubles():
    """Seeds from 10,000 on had no part in the detector's design."""
    errors = []
    for seed in range(10_000, 10_200):
        recording, names = troubled(seed)
        row, said = measured(recording)
        errors.append(error_of(row, recording))
        assert errors[-1] < 0.08 or row["quality"] != "good", (seed, names)
        assert (row["quality"] == "good") == ("step 0 has" not in said), (seed, names)
    assert (np.array(errors) < 0.03).mean() >= 0.96


@pytest.mark.parametrize("seed", range(10))
def test_a_recording_without_troubles_is_good_and_gets_no_warning(seed):
    recording = Recording(seed)
    row, said = measured(recording, "-q")
    assert (row["quality"], said) == ("good", "") and error_of(row, recording) < 0.03


@pytest.mark.parametrize("rate", [1, 2])
def test_sparse_samples_are_named(rate):
    for seed in range(20):
        row, said = measured(Recording(seed, rate=rate))
        assert row["quality"] == "sparse" and "--rate" in said and row["frequency"] != 0


def test_bursts_give_the_mean_rate_and_that_within_them():
    for seed in range(10):
        recording = Recording(seed, ["bursts"])
        row, said = measured(recording)
        assert row["quality"] == "irregular" and "a pause" in said
        within = float(said.split("its usual period is ")[1].split(";")[0])
        assert within == pytest.approx(60 / np.median(np.diff(recording.onsets)), rel=0.08)


@pytest.mark.parametrize("repeats", [1, 3, 10])
def test_repeated_samples_make_no_beats_of_noise(repeats):
    for seed in range(10):
        frames = np.random.default_rng(seed).normal(100, 2, 1200).round(seed % 2)
        rows = measure(save(np.arange(1200 * repeats) / (10 * repeats), frames.repeat(repeats)))[0]
        assert (rows["beats"][0], rows["quality"][0]) == (0, "still")


@pytest.mark.parametrize(
    "trouble",
    [
        lambda t: -40 * np.clip((t - 50) / 3, 0, 1),
        lambda t: -60 * (t % 7 < 0.5),
        lambda t: 60 * rounded(t % 7, 0.5),
        lambda t: -60 * rounded(t % 7, 0.5),
        lambda t: 8 * np.sin(2 * np.pi * 1.2 * t),
    ],
    ids=["constriction", "dropouts", "spikes up", "spikes down", "breathing"],
)
def test_a_trouble_alone_is_no_beat(trouble):
    time = np.arange(0, 120, 0.05)
    diameter = 150 + trouble(time) + np.random.default_rng(1).normal(0, 0.5, len(time))
    assert measure(save(time, diameter))[0]["beats"][0] == 0


def shallow_between_deep():
    time = np.arange(0, 122, 0.05)
    return time, 200 - 50 * rounded(time % 6 - 1, 1.5) - 8 * rounded(time % 6 - 3, 1.5)


def test_two_kinds_of_beat_are_named_and_the_least_amplitude_decides():
    path = save(*shallow_between_deep())
    rows, said = measure(path)
    assert rows["quality"][0] == "mixed" and "--least-amplitude" in said
    for least, frequency in [(5, 20), (20, 10)]:
        rows = measure(path, "--least-amplitude", least)[0]
        assert rows["frequency"][0] == pytest.approx(frequency, rel=0.02)


def test_the_picture_shows_what_was_rejected():
    time = np.arange(0, 122, 0.05)
    diameter = 400 - 50 * rounded(time % 6 - 1, 1.5) - 10 * rounded(time - 27.2, 1.5)
    diameter -= 250 * rounded(time - 63, 3) + 100 * (abs(time - 94) < 0.2)
    measure(save(time, diameter), "--plot", "out.svg")
    text = " ".join(ElementTree.parse("out.svg").getroot().itertext())
    assert all(words in text for words in ("spike", "too shallow", "too large", "disturbed"))


def test_a_recording_without_beats_still_has_the_headings_of_beats():
    rows = measure(save(np.arange(0, 60, 0.1), 100), "--beats")[0]
    assert rows.empty and "esd_time" in rows


def test_the_tips_of_short_beats_are_no_spikes():
    """At 4 Hz, a tip of 0.5 s has one or two frames, and the nearest is within 0.125 s of it."""
    time = np.arange(0, 120, 0.25)
    phase = time % 4.03 - 1
    diameter = 200 - 20 * rounded(phase, 2.5) - 60 * rounded(phase - 1, 0.5)
    rows, said = measure(save(time, diameter.round(1)))
    assert rows["esd"][0] < 180 - 60 / 2 and "spikes" not in said


def regular(seconds=120, rate=20):
    """Beats of 40 um from 200, at 10 a minute, with troughs at 3 s, 9 s and so on."""
    time = np.arange(0, seconds, 1 / rate)
    return time, 200 - 40 * rounded(time % 6 - 2, 2) + np.random.default_rng(0).normal(
        0, 0.3, len(time)
    )


@pytest.mark.parametrize("size", [-80, 80])
def test_a_spike_anywhere_in_a_beat_changes_neither_its_count_nor_its_depth(size):
    time, diameter = regular()
    for start in np.arange(31, 34.6, 0.2):
        beats = measure(save(time, diameter + size * rounded(time - start, 0.5)), "--beats")[0]
        assert len(beats) == 20 and (beats["period"][1:] > 5).all(), start
        assert (beats["edd"] - beats["esd"]).mean() == pytest.approx(40, rel=0.03), start


def test_a_quick_ripple_does_not_pass_for_noise():
    time, diameter = regular(rate=10)
    rows = measure(save(time, diameter + 12 * np.sin(2 * np.pi * 4 * time)))[0]
    assert rows["frequency"][0] == pytest.approx(10, rel=0.03)


def test_slight_beats_and_lost_tips_are_doubted():
    time, diameter = regular()
    for trace, word in [
        (200 + (diameter - 200) / 10, "faint"),
        (diameter * (diameter > 172), "clipped"),
    ]:
        assert measure(save(time, trace))[0]["quality"][0] == word
