"""mpirun and Slurm, with stand-ins for what srun and sbatch do."""

import os
import re
from pathlib import Path

import pytest
from harness import BUILD, LYMPHCL, ROOT, execute, fault, load, lymphcl, mpirun, write

SHORT = {"run": {"t_end": 0.1}}
TASK = {"SLURM_JOB_ID": 7, "SLURM_STEP_ID": 0, "SLURM_STEP_NUM_TASKS": 2, "SLURM_PROCID": 0}


def two_ranks(*flags):
    commands = [[LYMPHCL, "run", write(SHORT), "-o", f"{name}.h5", *flags] for name in "ab"]
    return [*mpirun(1), *commands[0], ":", "-n", 1, *commands[1]]


def test_ranks_with_different_arguments_are_refused():
    message = execute(*two_ranks(), status=2, timeout=120).stderr
    assert message.count("lymphcl: ") == 1 and "-o b.h5', but rank 0" in message
    assert not list(Path().glob("*.h5*"))


@pytest.mark.parametrize(("flags", "env"), [(["--no-mpi"], {}), ([], {"LYMPHCL_MPI": "off"})])
def test_mpi_can_be_turned_off(flags, env):
    execute(*two_ranks(*flags), env=env, timeout=120)
    assert list(load("a.h5")["status"]) == list(load("b.h5")["status"]) == [4]


@pytest.mark.parametrize("shell", [{"SLURM_STEP_ID": 4294967290}, {"SLURM_PTY_PORT": 40000}])
@pytest.mark.parametrize("program", [LYMPHCL, BUILD / "lymphcl_without_mpi"])
def test_an_interactive_shell_runs_alone(program, shell):
    assert "wrote" in execute(program, "run", write(SHORT), env=TASK | shell).stderr


def test_srun_without_pmi_gets_one_message_with_the_mend():
    path = write(SHORT)
    message = lymphcl("run", path, env=TASK, status=2).stderr
    assert "without PMI" in message and "--mpi=pmix" in message and "--no-mpi" in message
    assert lymphcl("run", path, env=TASK | {"SLURM_PROCID": 1}, status=2).stderr == ""
    lymphcl("run", path, "--no-mpi", env=TASK)


def test_an_mpi_that_dies_while_it_starts():
    broken = {"PMI_SIZE": 2, "PMI_RANK": 0, "OMPI_MCA_pml": "none_such"}
    done = lymphcl("run", write(SHORT), env=broken, status=None, timeout=120)
    assert done.returncode != 0 and "lymphcl: MPI did not start" in done.stderr


def test_worlds_of_one_are_noticed():
    message = lymphcl("run", write(SHORT), env={"PMI_SIZE": 2, "PMI_RANK": 0}, status=2).stderr
    assert "started 2 copies, but MPI sees only 1" in message and not list(Path().glob("*.h5*"))


def submit(srun):
    """Runs the manual's job until it no longer submits itself. Returns the status of each job."""
    page = (ROOT / "docs/long-runs.md").read_text()
    Path("job.sh").write_text(re.search(r"```sh\n(#!/bin/bash\n#SBATCH.*?)```", page, re.DOTALL)[1])
    for name, body in [("srun", srun), ("sbatch", 'echo "$@" > queue')]:
        Path(name).write_text(f"#!/bin/bash\n{body}\n")
        Path(name).chmod(0o755)
    queue, statuses = Path("queue"), []
    queue.write_text("job.sh")
    while queue.exists() and len(statuses) < 100:
        job = queue.read_text().split()
        queue.unlink()
        path = {"PATH": f"{Path.cwd()}:{BUILD}:{os.environ['PATH']}"}
        statuses.append(execute("bash", *job, env=path, status=None).returncode)
    return statuses


@pytest.mark.parametrize("status", [1, 2, 134, 137, 139])
def test_the_slurm_script_stops_after_a_crash(status):
    assert submit(f"exit {status}") == [status]


def test_the_slurm_script_does_not_go_on_for_ever():
    assert submit("exit 130") == [130] * 20


def test_the_slurm_script_finishes_an_interrupted_run():
    write({"run": {"stop": "time", "t_end": 300}}).rename("study.yaml")
    pausing = fault("pause", when={"study.h5.partial/snapshots": 0})
    time_limit = f"""shift; [ -e again ] && exec "$@"; touch again
        {" ".join(f"{name}='{value}'" for name, value in pausing.items())} "$@" --checkpoint 0.02 &
        until grep -q stopped /proc/$!/status; do kill -0 $! || exit 1; sleep 0.01; done
        kill -TERM $!; kill -CONT $!; wait $!"""
    assert submit(time_limit) == [130, 0] and list(load("study.h5")["status"]) == [1]
