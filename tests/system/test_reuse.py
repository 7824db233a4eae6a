"""run --reuse."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import DATA, IMPLICIT, assert_same_bits, load, lymphcl, run, table, write

SHORT = {"t_end": 12, "scheme": "implicit"}


def grid(count, **more):
    axis = {"from": 3, "to": 7, "count": count}
    return {"design": {"grid": {"p_in": [3, -20], "p_out": axis}}, "run": SHORT} | more


def sobol(samples):
    return {"design": {"sobol": {"samples": samples, "vary": ["r0", "E_max"]}}, "run": SHORT}


def stepped(holds):
    return {
        "parameters": {"p_in": {"steps": {"values": [3, 4], "hold": 9}}},
        "design": {"grid": {"p_in.hold": holds}},
        "run": SHORT | {"t_end": 60},
        "output": {"windows": "steps"},
    }


def reuse(ensemble, *flags, status=0):
    command = ["run", write(ensemble), "-o", "new.h5", "--no-verify", "--reuse", "old.h5"]
    return lymphcl(*command, *flags, status=status).stderr


@pytest.mark.parametrize(
    ("old", "new", "copied"),
    [
        (grid(3), grid(5), 6),
        (grid(5), grid(3), 6),
        (sobol(8), sobol(16), 32),
        (stepped([20, 30]), stepped([25, 30]), 1),
        (grid(3), {"design": table(p_out=[5, 6, 5], r0=[47.7] * 3), "run": SHORT}, 2),
        (grid(3), grid(5, output={"traces": {"members": [0, 1]}}), 5),
        (grid(3, run={"t_end": 1}), grid(5, run={"t_end": 1}), 6),
    ],
)
def test_only_new_members_are_computed_and_the_bits_are_a_fresh_runs(old, new, copied):
    run(old, output="old.h5")
    assert f"reusing {copied} of" in reuse(new)
    result = load("new.h5")
    assert_same_bits(result, run(new))
    with h5py.File("new.h5") as file:
        is_old = np.array(["reused" == text[-6:] for text in file["provenance/devices"].asstr()])
        is_copied = is_old[file["provenance/device"]]
        assert is_copied.sum() == copied
        spent = file["provenance"].attrs["cell_updates"]
        assert spent == result["cell_updates"][~is_copied].sum()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("t_end=13", "t_end was 12 and is 13"),
        ("r0=48", "has the values of one here"),
        ("initial.area=5", "the initial state differs"),
        ("p_e={points: [[0, 0]]}", "the protocol of p_e differs"),
    ],
)
def test_other_values_or_settings_are_computed_anew(change, words):
    run(grid(3), output="old.h5")
    message = reuse(grid(3), "--set", change, "--set", "stop=periodic", "-q")
    assert "warning: no member of old.h5" in message and words in message


def test_a_result_can_be_refined_in_place():
    run(grid(3), output="old.h5")
    assert_same_bits(run(grid(5), "--reuse", "old.h5", "--force", output="old.h5"), run(grid(5)))


def test_outdated_results_are_refused_before_any_work():
    shutil.copy(DATA / "format-1" / "result.h5", "old.h5")
    assert "0.3.0 corrected some numbers" in reuse(grid(3), status=2)
    Path("old.h5").unlink()
    assert "old.h5" in reuse(grid(3), *IMPLICIT, status=2)
    run(grid(3), output="old.h5")
    with h5py.File("old.h5", "r+") as file:
        file["provenance"].attrs["version"] = "0.10.0"
    assert "may have corrections" in reuse(grid(3), status=2)
    assert not list(Path().glob("new.h5*"))


def test_so_is_one_that_an_outdated_release_began():
    shutil.copytree(DATA / "format-1-record-2" / "unfinished.h5.partial", "old.h5.partial")
    lymphcl("run", "old.h5.partial", "-o", "old.h5", "--resume", "--no-verify")
    assert "0.2.0 or earlier computed it" in reuse(grid(3), status=2)


def test_a_member_that_a_later_release_corrected_is_computed_again():
    """The first failed, and the second has a window that is too short for a beat."""
    ensemble = {
        "design": table(p_in=[-20, 1, 6], p_out=[4, 1.5, 7]),
        "run": SHORT,
        "output": {"windows": [[2, 12]]},
    }
    wanted = run(ensemble, output="old.h5")
    with h5py.File("old.h5", "r+") as file:
        file["provenance"].attrs["version"] = "0.4.0"
        file["windows/frequency"][1] = 0
    assert "reusing 1 of 3" in reuse(ensemble)
    assert_same_bits(load("new.h5"), wanted)


def test_so_is_one_that_an_earlier_release_finished_before_this_one_resumed():
    shutil.copytree(DATA / "format-1-windows", ".", dirs_exist_ok=True)
    said = lymphcl("run", "ensemble.yaml", "-o", "unfinished.h5", "--resume", "--no-verify").stderr
    assert "0.4.0 or earlier began" in said
    with h5py.File("unfinished.h5", "r+") as file:
        file["windows/cycles"][0] = 0
    command = ["run", "ensemble.yaml", "-o", "new.h5", "--no-verify", "--reuse", "unfinished.h5"]
    assert "may have corrected" in lymphcl(*command, "--set", "output.traces.members=[2]").stderr
