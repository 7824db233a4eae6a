"""Several devices and several ranks."""

import os
import re
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import (
    BUILD,
    LYMPHCL,
    SNAPSHOTS,
    assert_same_bits,
    execute,
    fault,
    load,
    lymphcl,
    mpirun,
    run,
    start,
    wait_for,
    write,
)

ENSEMBLE = {
    "design": {
        "sobol": {"samples": 64, "vary": {"p_in": {"uniform": [3, 5]}, "r0": {"relative": 0.2}}}
    },
    "parameters": {"p_out": {"points": [[0, 5], [2, 7]]}},
    "run": {"t_end": 5},
    "output": {"traces": {"members": [0, 100, 255], "cycles": True}},
}
TWO = {"POCL_DEVICES": "pthread pthread", "OCL_ICD_VENDORS": "pocl.icd"}
cache = {}


@pytest.fixture
def path():
    path = write(ENSEMBLE)
    if not cache:
        cache["one device"] = run(path)
    return path


def shares():
    assert_same_bits(load("out.h5"), cache["one device"])
    with h5py.File("out.h5") as file:
        return np.bincount(file["provenance/device"], minlength=len(file["provenance/devices"]))


def test_two_devices(path):
    lymphcl("run", path, "-o", "out.h5", "--device", "all", env=TWO)
    assert len(shares()) == 2 and shares().min() > 0


def test_a_slow_device_gives_up_most_of_its_members(path):
    lymphcl(
        "run", path, "-o", "out.h5", "--device", "0,1", "--batch", 128, env=TWO | fault("slow", 4)
    )
    assert shares().min() <= 48


def test_the_other_device_takes_over(path):
    done = lymphcl(
        "run",
        path,
        "-o",
        "out.h5",
        "--device",
        "all",
        "--checkpoint",
        0.05,
        env=TWO | fault("finish", when={SNAPSHOTS: 0}),
    )
    assert "the other devices take over" in done.stderr and shares().sum() == 256


@pytest.mark.parametrize("ranks", [2, 4])
def test_ranks_need_no_files_and_give_the_same_bits(path, ranks):
    Path("empty").mkdir()
    command = [LYMPHCL, "run", path, "-o", "out.h5", "--batch", 32]
    execute(*mpirun(1), *command, ":", "-n", ranks - 1, "--wdir", Path("empty").resolve(), *command)
    assert len(shares()) == ranks and shares().min() > 0 and not list(Path("empty").iterdir())


def test_a_killed_rank_resumes_on_other_ranks(path):
    command = [
        LYMPHCL,
        "run",
        path,
        "-o",
        "out.h5",
        "--batch",
        32,
        "--checkpoint",
        0.05,
        "--resume",
    ]
    noting = 'echo $$ > "pid$OMPI_COMM_WORLD_RANK"; exec "$@"'
    pausing = [f"{name}={value}" for name, value in fault("pause", when={SNAPSHOTS: 0}).items()]
    job = start(*mpirun(3), "sh", "-c", noting, "rank", "env", *pausing, *command)
    wait_for(SNAPSHOTS.exists, job)
    os.kill(int(Path("pid2").read_text()), signal.SIGKILL)
    job.communicate()
    assert job.returncode != 0 and not Path("out.h5").exists()
    assert "resuming" in execute(*mpirun(2), *command).stderr
    assert shares().sum() == 256


def test_bad_input_ends_every_rank_with_one_message(path):
    done = execute(*mpirun(3), LYMPHCL, "run", path, "--set", "p_inn=3", status=2, timeout=120)
    assert done.stderr.count("lymphcl: ") == 1
    command = [LYMPHCL, "run", path, "-o", "out.h5", "--device", 1]
    uneven = [
        *mpirun(1),
        "-x",
        "POCL_DEVICES=pthread pthread",
        *command,
        ":",
        "-n",
        1,
        "-x",
        "POCL_DEVICES=pthread",
        *command,
    ]
    done = execute(*uneven, env={"OCL_ICD_VENDORS": "pocl.icd"}, status=2, timeout=120)
    assert done.stderr.count("lymphcl: ") == 1 and "rank 1, device '1'" in done.stderr


def test_a_build_without_mpi_runs_alone_and_refuses_a_launcher(path):
    program = BUILD / "lymphcl_without_mpi"
    done = execute(*mpirun(2), program, "run", path, "-o", "out.h5", status=2)
    assert done.stderr.count("built without MPI") == 1 and not list(Path().glob("out.h5*"))
    execute(program, "run", path, "-o", "out.h5", env={"SLURM_NTASKS": 4})
    assert list(shares()) == [256]


def test_the_estimated_time_is_a_range_and_uses_the_last_measured_rate():
    path = write({"design": {"lhs": {"samples": 256, "vary": ["r0"]}}, "run": {"t_end": 1}})
    own = {"LYMPHCL_CACHE_DIR": Path("cache").resolve(), "LYMPHCL_SELF_TEST": "off"}
    assert re.search(r"time: .* to .* specification", lymphcl("check", path, env=own).stdout)
    lymphcl("run", path, env=own | fault("slow"))
    assert re.search(r"time: .* to .* measured rate", lymphcl("check", path, env=own).stdout)
