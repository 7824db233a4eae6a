"""The Python package among signals, forks, threads, terminals and other libraries."""

import os
import pty
import signal
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest
from harness import DATA, PACKAGE, environment, execute, own_cache, start
from jupyter_client.manager import start_new_kernel

# No machine finishes ENDLESS within the time that a test is given.
START = """
import os, signal, sys, threading, time
import lymphcl
signal.signal(signal.SIGINT, signal.default_int_handler)
QUICK = {"run": {"scheme": "implicit"}}
ENDLESS = {"run": {"stop": "time", "t_end": 1e5}, "design": {"grid": {"p_out": [4] * 2000}}}
"""
PATH = {"PYTHONPATH": PACKAGE}


def script(text):
    return [sys.executable, "-c", START + dedent(text)]


def python(text, env=None, **options):
    return execute(*script(text), env=PATH | (env or {}), timeout=300, **options)


def test_ctrl_c_stops_a_run_and_leaves_the_solver_usable():
    done = python("""
        solver = lymphcl.Solver()
        before = solver.run()
        for _ in range(2):
            threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
            try:
                solver.run({"p_out": [4] * 2000}, set={"stop": "time", "t_end": 1e5})
            except KeyboardInterrupt:
                print(solver.run().equals(before))
    """)
    assert (done.stdout, done.stderr) == ("True\nTrue\n", "")


def test_ctrl_c_reaches_python_while_a_kernel_compiles():
    """The driver's compiler has a handler of its own, and cannot be cut short."""
    program = """
        from pathlib import Path
        def interrupt():
            while not any(Path("pocl").rglob("program.bc")):
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)
        solver = lymphcl.Solver()
        threading.Thread(target=interrupt).start()
        try:
            solver.run()
        except KeyboardInterrupt:
            print(solver.run().status.item())
    """
    cold = {"POCL_CACHE_DIR": Path("pocl").resolve(), "OCL_ICD_VENDORS": "pocl.icd"}
    assert python(program, env=own_cache() | cold).stdout == "periodic\n"


def test_an_interrupted_script_ends_and_leaves_a_checkpoint():
    program = """
        def interrupt():
            while not os.path.exists("out.h5.partial/journal"):
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)
        threading.Thread(target=interrupt).start()
        lymphcl.run(ENDLESS, output="out.h5")
    """
    assert python(program, status=-signal.SIGINT).stderr.endswith("KeyboardInterrupt\n")
    assert python("print(lymphcl.open('out.h5').status[-1].item())").stdout == "pending\n"


def test_other_threads_run_meanwhile():
    done = python("""
        threading.Thread(target=lymphcl.run, args=[ENDLESS], kwargs={"output": "out.h5"}).start()
        while not os.path.exists("out.h5.partial/journal"):
            time.sleep(0.01)
        print(lymphcl.run(QUICK).status.item(), flush=True)
        os._exit(0)
    """)
    assert done.stdout == "periodic\n"


FORKING = """
def in_child(*actions):
    sys.stdout.flush()
    if os.fork() == 0:
        for action in actions:
            try:
                action()
                print("works")
            except lymphcl.MachineError as error:
                print("raises" if "spawn" in str(error) else error)
        sys.exit()
    assert os.wait()[1] == 0
"""


def test_a_forked_child_works_or_raises():
    program = f"""
        read = lambda: lymphcl.open("{DATA / "format-1" / "result.h5"}")
        in_child(lambda: lymphcl.run(QUICK))
        solver = lymphcl.Solver(QUICK)
        solver.run()
        in_child(solver.run, lymphcl.run, lymphcl.Solver, lymphcl.devices, read, solver.close)
        print(solver.run().status.item())
    """
    wanted = ["works", *["raises"] * 4, "works", "works", "periodic"]
    assert python(FORKING + dedent(program)).stdout.split() == wanted


def test_a_child_forked_during_a_run_raises():
    program = """
        threading.Thread(target=lymphcl.run, args=[ENDLESS], kwargs={"output": "out.h5"}).start()
        while not os.path.exists("out.h5.partial/journal"):
            time.sleep(0.01)
        in_child(lymphcl.run, lambda: lymphcl.open("out.h5"))
        os._exit(0)
    """
    assert python(FORKING + dedent(program)).stdout.split() == ["raises"] * 2


def test_a_pool_hands_errors_back_and_spawned_processes_work():
    done = python("""
        import multiprocessing
        wanted = lymphcl.run(QUICK)
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print(pool.apply(lymphcl.run, [QUICK]).equals(wanted))
        with multiprocessing.get_context("fork").Pool(1) as pool:
            try:
                pool.apply(lymphcl.run, [QUICK])
            except lymphcl.MachineError:
                print("raises")
    """)
    assert done.stdout == "True\nraises\n"


def test_an_open_file_leaves_no_complaint_at_exit():
    done = python(f"""
        lymphcl._variables.MOST_VALUES_AT_ONCE = 10
        kept = lymphcl.open("{DATA / "format-1" / "result.h5"}")
    """)
    assert done.stdout + done.stderr == ""


def test_a_terminal_gets_a_bar():
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        script("lymphcl.run(ENDLESS)"), stderr=theirs, env=environment(PATH)
    ) as p:
        os.close(theirs)
        shown = b""
        while b"0/2000" not in shown:
            shown += os.read(ours, 1 << 16)
        p.kill()
    assert b"\rrunning" in shown and b"\n" not in shown


def test_a_notebook_gets_a_bar_and_can_interrupt():
    manager, client = start_new_kernel(env=environment(PATH))
    shown = []

    def watch(message):
        shown.append(message["content"].get("text", ""))
        if "0/2000" in shown[-1] and "0/2000" not in "".join(shown[:-1]):
            manager.interrupt_kernel()

    try:
        cells = [START + "lymphcl.run(ENDLESS)", "print(lymphcl.run(QUICK).status.item())"]
        replies = [client.execute_interactive(c, output_hook=watch, timeout=300) for c in cells]
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert replies[0]["content"]["ename"] == "KeyboardInterrupt"
    assert "\rrunning" in "".join(shown) and "periodic\n" in "".join(shown)


def test_a_log_gets_no_bar_unless_it_asks():
    assert python("threading.Timer(2, os._exit, [0]).start(); lymphcl.run(ENDLESS)").stderr == ""
    process = start(*script("lymphcl.run(ENDLESS, progress=True)"), env=PATH)
    shown = process.stderr.read(20)
    process.kill()
    assert "0 %|" in shown


@pytest.mark.parametrize("call", ["run()", "devices()", "Solver().run()"])
def test_without_a_driver_the_message_says_what_to_install(call):
    Path("none").mkdir()
    done = python(f"lymphcl.{call}", env={"OCL_ICD_VENDORS": Path("none").resolve()}, status=1)
    assert "lymphcl.MachineError" in done.stderr and "pocl-opencl-icd" in done.stderr
