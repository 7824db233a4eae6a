"""lymphcl doctor, on made-up machines."""

import getpass
import json
import os
import re
import shutil
import socket
from pathlib import Path

import pytest
from harness import BUILD, execute, fault, lymphcl, own_cache, stand_in

NVIDIA, AMD, INTEL = "0x10de", "0x1002", "0x8086"


def doctor(env, status=1):
    report = json.loads(lymphcl("doctor", "--json", env=env, status=status).stdout)
    faults = [finding for finding in report["findings"] if finding["state"] == "fault"]
    assert report["faults"] == len(faults) and all(finding["mend"] for finding in faults)
    return report["findings"]


def about(topic, findings):
    return [" | ".join(map(str, each.values())) for each in findings if each["topic"] == topic]


def machine(vendor=None, driver=None, nodes=()):
    """With at most one card, and no OpenCL driver."""
    root = Path("root").resolve()
    card = root / "sys/bus/pci/devices/0000:01:00.0"
    (card / "drm/renderD128").mkdir(parents=True)
    for name, text in {"class": "0x030000", "vendor": vendor, "device": "0x2684"}.items():
        (card / name).write_text(f"{text}\n")
    if driver:
        (card / "driver").symlink_to(f"../../drivers/{driver}")
    (root / "dev/dri").mkdir(parents=True)
    for node in nodes:
        (root / "dev" / node).touch()
    Path("icd").mkdir()
    return own_cache() | {"LYMPHCL_SYSTEM_ROOT": root, "OCL_ICD_VENDORS": Path("icd").resolve()}


def test_a_sound_machine_has_every_kernel_tested_and_timed():
    findings = doctor({"LYMPHCL_SYSTEM_ROOT": Path.cwd(), "OCL_ICD_VENDORS": "pocl.icd"}, status=0)
    kernels = [each["facts"] for each in findings if "scheme" in each.get("facts", {})]
    assert len(kernels) == 4 and all(k["rate"] > 0 and k["deviation"] < 0.003 for k in kernels)
    assert [line.split(" | ")[2] for line in about("programs", findings)] == ["gnuplot", "MPI"]


@pytest.mark.parametrize(
    ("card", "words"),
    [
        ((NVIDIA,), "it has no driver | install NVIDIA's driver"),
        ((NVIDIA, "nouveau"), "its kernel driver is nouveau"),
        ((NVIDIA, "nvidia"), "/dev/nvidiactl is missing | pass the GPU into the container"),
        ((AMD, "amdgpu", ["dri/renderD128", "kfd"]), "it has no OpenCL driver | install ROCm"),
        ((INTEL, "i915", ["dri/renderD128"]), "install Intel's compute runtime"),
    ],
)
def test_a_card_with_no_driver(card, words):
    findings = doctor(machine(*card))
    assert words in about("cards", findings)[0]
    assert "there is no ICD file" in about("drivers", findings)[-1]


def offering(*packages):
    """A distribution whose apt lists only these."""
    Path("bin").mkdir(exist_ok=True)
    known = "|".join(packages)
    Path("bin/apt-cache").write_text(
        f"#!/bin/sh\ncase $2 in {known}) echo '  Candidate: 1.0';; *) echo '  Candidate: (none)';; esac"
    )
    Path("bin/apt-cache").chmod(0o755)
    return {"PATH": f"{Path('bin').resolve()}:{os.environ['PATH']}"}


def test_only_packages_that_the_distribution_has_are_named():
    env = machine(AMD, "amdgpu", ["dri/renderD128", "kfd"])
    (without,) = about("cards", doctor(env | offering("mesa-opencl-icd")))
    assert "rocm-opencl" not in without and "apt-get install mesa-opencl-icd'" in without
    assert "set RUSTICL_ENABLE=radeonsi" in without
    (with_it,) = about("cards", doctor(env | offering("rocm-opencl-icd")))
    assert "apt-get install rocm-opencl-icd'" in with_it and "mesa-opencl-icd" not in with_it


def test_a_rusticl_that_hides_its_devices():
    env = machine(INTEL, "i915", ["dri/renderD128"]) | {"RUSTICL_ENABLE": None}
    shutil.copy("/etc/OpenCL/vendors/rusticl.icd", "icd")
    findings = doctor(env)
    assert "set RUSTICL_ENABLE to" in about("drivers", findings)[-1]
    assert "which is installed, and set RUSTICL_ENABLE=iris" in about("cards", findings)[0]


def test_no_permission_on_the_render_node():
    findings = doctor(machine(AMD, "amdgpu", ["dri/renderD128", "kfd"]) | fault("render-node"))
    assert "no permission on /dev/dri/renderD128 | run 'sudo usermod" in about("cards", findings)[0]


def test_a_missing_icd_file_and_broken_ones():
    env = machine(NVIDIA, "nvidia", ["nvidiactl"]) | {"LD_LIBRARY_PATH": Path.cwd()}
    shutil.copy(BUILD / "tests" / "libfaults.so", "libnvidia-opencl.so.1")
    for name, text in {"empty": "", "gone": "libgone.so\n", "windows": "libm.so.6\r\n"}.items():
        Path(f"icd/{name}.icd").write_bytes(text.encode())
    findings = doctor(env)
    assert "ICD file is missing | run 'echo libnvidia-opencl.so.1 |" in about("cards", findings)[0]
    causes = ["names no library", "libgone.so: cannot open", "as on Windows"]
    for line, words in zip(about("drivers", findings)[-3:], causes):
        assert "fault" in line and words in line


def test_drivers_that_crash_or_cannot_build_leave_the_report_whole():
    env = machine(AMD, "amdgpu", ["dri/renderD128"]) | stand_in("clover:crash rtx4090:no-build")
    findings = doctor(env)
    devices = "\n".join(about("devices", findings))
    assert "device 0 | it crashed" in devices and devices.count("| the kernel did not build") == 4
    assert "note" in about("cards", findings)[0] and "install ROCm" in about("cards", findings)[0]


def test_the_cache_gnuplot_and_mpi():
    offering("gnuplot-nox", "libopenmpi-dev")
    Path("bin/grep").symlink_to(shutil.which("grep"))
    env = machine() | {"PATH": Path("bin").resolve()}
    Path("cache").mkdir()
    Path("cache/tuning-0.txt").write_text("?")
    shown = execute(BUILD / "lymphcl_without_mpi", "doctor", env=env, status=1).stdout
    for words in ["tuning-0.txt is damaged", "gnuplot-nox", "libopenmpi-dev"]:
        assert words in shown
    unfit = {"LYMPHCL_CACHE_DIR": "/proc/self/none", "TMPDIR": Path.cwd()}
    assert "set LYMPHCL_CACHE_DIR" in about("cache", doctor(env | unfit))[0]


def test_the_report_names_no_user_or_host():
    names = [getpass.getuser(), socket.gethostname(), "marie", "al"]
    folder = Path("of-" + "-".join(names) + "-caf\udce9").resolve()
    env = machine() | {
        "HOME": Path.cwd(),
        "USER": "marie",
        "LOGNAME": "al",
        "LYMPHCL_CACHE_DIR": folder,
    }
    text = lymphcl("doctor", "--json", env=env, status=1).stdout
    assert (
        json.loads(text)["variables"]["LYMPHCL_CACHE_DIR"]
        == "~/of-<user>-<host>-<user>-<user>-caf?"
    )
    assert not set(names) & set(re.findall(r"\w+", text))
