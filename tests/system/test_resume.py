"""Kills, torn checkpoints, full disks and device errors. KILLS sets the number of kills."""

import fcntl
import os
import random
import signal
import time
from pathlib import Path

import pytest
from harness import LYMPHCL, assert_same_bits, fault, load, lymphcl, run, start, wait_for, write

ENSEMBLE = {
    "design": {
        "lhs": {"samples": 96, "vary": {"p_in": {"uniform": [1, 4]}, "p_out": {"uniform": [3, 7]}}}
    },
    "run": {"t_end": 18},
    "output": {"traces": {"every": "5 ms", "members": [0, 40, 95], "cycles": True}},
}
FLAGS = ["-o", "out.h5", "--checkpoint", "0.02", "--batch", "32"]
JOURNAL, SNAPSHOTS = Path("out.h5.partial/journal"), Path("out.h5.partial/snapshots")
cache = {}


@pytest.fixture
def path():
    path = write(ENSEMBLE)
    if not cache:
        cache["unbroken"] = run(path)
    return path


def interrupt(path, number=signal.SIGINT, *flags):
    process = start(LYMPHCL, "run", path, *FLAGS, *flags)
    wait_for(lambda: SNAPSHOTS.exists() and JOURNAL.stat().st_size > 200000, process)
    process.send_signal(number)
    message = process.communicate()[1]
    assert process.returncode == 130 and "--resume" in message


def assert_resumes(path):
    done = lymphcl("run", path, "-o", "out.h5", "--resume")
    assert_same_bits(load("out.h5"), cache["unbroken"])
    assert not JOURNAL.parent.exists()
    return done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_signals(path, number):
    interrupt(path, number)
    assert not Path("out.h5").exists()
    assert "PARTIAL" in lymphcl("summary", "out.h5").stdout
    exported = lymphcl("export", "out.h5")
    assert "pending" in exported.stdout and "partial" in exported.stderr
    assert "add --resume" in lymphcl("run", path, "-o", "out.h5", status=2).stderr
    message = assert_resumes(path)
    assert "resuming" in message and " 0 are under way" not in message
    assert "complete already" in assert_resumes(path)


def test_kills_at_random_moments(path):
    chance, kills = random.Random(1), 0
    while kills < int(os.environ.get("KILLS", "8")):
        while not Path("out.h5").exists():
            process = start(LYMPHCL, "run", path, *FLAGS, "--resume")
            time.sleep(chance.uniform(0, 0.9))
            process.kill()
            process.communicate()
            kills += process.returncode == -signal.SIGKILL
        assert_same_bits(load("out.h5"), cache["unbroken"])
        assert_resumes(path)
        Path("out.h5").unlink()


@pytest.mark.parametrize("victim", [JOURNAL, SNAPSHOTS])
@pytest.mark.parametrize("damage", ["cut", "flip"])
def test_a_torn_checkpoint_is_recomputed(path, victim, damage):
    interrupt(path)
    data = bytearray(victim.read_bytes())
    data[len(data) * 2 // 3] ^= 0x10
    victim.write_bytes(data[: len(data) * 2 // 3] if damage == "cut" else data)
    assert_resumes(path)


def test_a_changed_ensemble_is_refused_by_name(path):
    interrupt(path)
    for flags, words in [
        (["--precision", "fp64"], "'precision: fp32' is now 'precision: fp64'"),
        (["--set", "r0=50"], "r0: 50 um"),
    ]:
        assert words in lymphcl("run", path, "-o", "out.h5", "--resume", *flags, status=2).stderr
    assert_resumes(path)
    Path("t.csv").write_text("p_out\n4\n5\n")
    short = write({"run": {"t_end": 0.1}, "design": {"table": "t.csv"}})
    lymphcl("run", short, "-o", "t.h5")
    Path("t.csv").write_text("p_out\n4\n6\n")
    assert (
        "member 1 of the table: '5' is now '6'"
        in lymphcl("run", short, "-o", "t.h5", "--resume", status=2).stderr
    )


@pytest.mark.parametrize(
    ("name", "after", "words"),
    [
        (".partial/journal", 12, "No space left"),
        (".partial/result", 20, "No space left"),
        ("finish", 40, "OpenCL failed"),
        ("read", 100, "OpenCL failed"),
    ],
)
def test_faults_leave_a_resumable_run(path, name, after, words):
    message = lymphcl("run", path, *FLAGS, env=fault(name, after), status=1).stderr
    assert words in message and "--resume" in message and not Path("out.h5").exists()
    assert "resuming" in assert_resumes(path)


def test_force_keeps_the_old_result_until_the_new_one_is_whole(path):
    Path("out.h5").write_text("old")
    interrupt(path, signal.SIGINT, "--force")
    assert Path("out.h5").read_text() == "old"
    assert_resumes(path)


def test_two_runs_on_one_output(path):
    first = start(LYMPHCL, "run", path, *FLAGS)
    wait_for(SNAPSHOTS.exists, first)
    first.send_signal(signal.SIGSTOP)
    second = lymphcl("run", path, "-o", "out.h5", "--force", status=None)
    first.send_signal(signal.SIGCONT)
    first.communicate()
    assert second.returncode == 1 and "another run is writing" in second.stderr
    assert_same_bits(load("out.h5"), cache["unbroken"])


def test_an_unusable_output_is_found_before_computing(path):
    Path("folder.h5").mkdir()
    with open("held.h5", "w") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        for output, status, words in [
            ("held.h5", 1, "locked"),
            ("no/out.h5", 2, "no folder"),
            ("folder.h5", 2, "not an ordinary"),
        ]:
            message = lymphcl("run", path, "-o", output, "--force", status=status).stderr
            assert words in message and "using" not in message
    assert not list(Path().glob("*.partial"))
