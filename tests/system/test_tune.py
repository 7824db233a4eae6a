"""lymphcl tune, on a made-up clock by which wider vectors are quicker, and the runs that follow."""

import shutil
import signal
from pathlib import Path

import pytest
from harness import (
    DATA,
    IMPLICIT,
    SNAPSHOTS,
    assert_same_bits,
    clocked,
    fault,
    go_on,
    load,
    lymphcl,
    own_cache,
    stand_in,
    start_paused,
    used_devices,
    write,
)

SWEEP = {"design": {"lhs": {"samples": 64, "vary": ["r0"]}}, "run": {"t_end": 3}}
tuned = {}


def said_by_run(*flags, cards="cpu:no-vectors"):
    command = ["run", write(SWEEP), "-o", "out.h5", "--force", "--no-verify", *flags]
    return lymphcl(*command, env=stand_in(cards)).stderr


def tune(*flags, cards="cpu:no-vectors"):
    return lymphcl("tune", write(SWEEP), "--seconds", 2, *flags, env=clocked(cards))


@pytest.fixture
def tuning():
    """Of a CPU that hides its vectors, and so has a poor default."""
    if not tuned:
        tuned["report"] = tune("--seconds", 4).stdout
        shutil.copytree("cache", "first")
        tuned["cache"] = Path("first").resolve()
    shutil.copytree(tuned["cache"], "cache", dirs_exist_ok=True)
    (path,) = Path("cache").glob("tuning-*")
    return path


def test_runs_use_it_say_so_and_record_it(tuning):
    assert "width 1," in tuned["report"] and "times as quick" in tuned["report"]
    said = said_by_run()
    assert ", tuned)" in said and "width 1," not in said
    assert used_devices("out.h5")[0].endswith(", tuned)")


def test_it_holds_for_one_driver_and_structure_and_yields_to_flags(tuning):
    assert "tuned" not in said_by_run(cards="cpu:updated")
    assert "tuned" not in said_by_run(*IMPLICIT)
    assert "tuned" not in said_by_run("--width", 1)
    assert "tuned" in said_by_run("--batch", 16)
    assert "no longer tuned" in tune("--forget").stderr
    assert not tuning.exists() and "width 1," in said_by_run()


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: b"",
        lambda text: text[: len(text) // 2],
        lambda text: text.replace(b"team 1", b"team 2"),
        lambda text: b"\xff\0" * 100000,
    ],
)
def test_a_damaged_file_is_ignored_with_a_warning(tuning, damage):
    tuning.write_bytes(damage(tuning.read_bytes()))
    said = said_by_run()
    assert said.count(f"warning: the tuning file {tuning.resolve()}") == 1 and "width 1," in said


def test_a_file_of_version_1_is_read(tuning):
    shutil.copy(DATA / "tuning-1.txt", tuning)
    assert "width 4, team 1, group 2, batch 48, tuned" in said_by_run()


def test_a_tuned_layout_that_goes_wrong_gives_way_to_the_default(tuning):
    for entry in Path("cache").glob("?" * 16):
        entry.unlink()
    command = ["run", write(SWEEP), "--no-verify"]
    said = lymphcl(*command, env=stand_in("cpu:bad-vectors"), status=1).stderr
    assert "cannot keep its layout (tuned), and tries its default" in said


def test_a_run_that_began_before_tuning_keeps_its_layout(tuning):
    said_by_run("--width", 1)
    whole = load("out.h5")
    Path("out.h5").unlink()
    command = ["run", write(SWEEP), "-o", "out.h5", "--no-verify", "--checkpoint", 0.01, "--resume"]
    failing = fault("finish", when={SNAPSHOTS: 0})
    lymphcl(*command, "--width", 1, env=failing | own_cache(), status=1)
    assert "width 1, team 1, group 1, as the run began" in lymphcl(*command, env=own_cache()).stderr
    assert_same_bits(load("out.h5"), whole)


def test_a_quick_layout_with_wrong_answers_is_left_out():
    done = tune("--width", 1, cards="cpu:bad-vectors")
    assert "failed the known-answer test" in done.stderr and "failed" in done.stdout
    assert "width 1," in said_by_run(cards="cpu:bad-vectors")


def test_an_interrupted_search_stores_nothing():
    job = start_paused("tune", when={}, env=own_cache())
    assert "tuning device" in go_on(job, signal.SIGINT)
    assert job.returncode == 130 and not list(Path("cache").glob("tuning-*"))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--seconds", 0], "1 to 3600"),
        (["--device", 9], "device '9'"),
        (["no.yaml"], "no.yaml"),
        (["--memory", "x"], "global"),
    ],
)
def test_bad_input(flags, words):
    assert words in lymphcl("tune", *flags, status=2).stderr
