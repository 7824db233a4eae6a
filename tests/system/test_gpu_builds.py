"""The default GPU kernels, compiled offline. Run with -s to see the register counts."""

import re
import shutil
import sys
from pathlib import Path

import pytest
from harness import BUILD, execute

CASES = {
    "grid": ("", 100000),
    "few members": ("", 2000),
    "real exponents": ("parameters: {tube_m: 0.7, tube_n: -3.3, tube_z: 14.2}", 100000),
    "chain": (
        "{vessel: {lymphangions: 3, inlet: cannula, outlet: cannula}, parameters: {p_e: {points: [[0, 1]]}}}",
        100000,
    ),
    "64 lymphangions": ("vessel: {lymphangions: 64}", 1000),
    "implicit": ("run: {scheme: implicit}", 100000),
    "implicit chain": (
        "{run: {scheme: implicit}, vessel: {lymphangions: 3}, parameters: {p_e: {points: [[0, 1]]}}}",
        100000,
    ),
    "2000 cells": ("vessel: {cells: 2000}", 100),
}


def compile_for(case, local_kib, *target):
    options = execute(BUILD / "print_build_options", *CASES[case], local_kib).stdout.split()
    execute(
        "clang-15",
        "-x",
        "cl",
        "-O3",
        "-S",
        *options,
        *target,
        BUILD / "kernel_source.cl",
        "-o",
        "kernel.s",
    )
    return Path("kernel.s").read_text()


def library(name):
    return ["-Xclang", "-mlink-builtin-bitcode", "-Xclang", f"/usr/lib/clc/{name}.bc"]


@pytest.mark.parametrize("case", CASES)
def test_nvidia(case):
    ptx = compile_for(
        case, 48, "-target", "nvptx64--nvidiacl", "-march=sm_75", *library("nvptx64--nvidiacl")
    )
    assert ".f64" not in ptx and "call" not in ptx
    ptxas = next(
        Path(sys.prefix).glob("lib/*/site-packages/nvidia/cuda_nvcc/bin/ptxas"), None
    ) or shutil.which("ptxas")
    report = execute(ptxas, "-v", "-arch=sm_86", "kernel.s", "-o", "kernel.cubin").stderr
    print(case, "sm_86 registers:", max(map(int, re.findall(r"Used (\d+) registers", report))))
    assert re.findall(r"(\d+) bytes (?:stack frame|spill stores|spill loads)", report) == ["0"] * 6


@pytest.mark.parametrize("case", CASES)
def test_amd(case):
    code = compile_for(
        case,
        64,
        "-target",
        "amdgcn-mesa-mesa3d",
        "-mcpu=gfx1030",
        "-nogpulib",
        *library("amdgcn--amdhsa"),
    )
    print(case, "gfx1030 VGPRs:", max(map(int, re.findall(r"NumVgprs: (\d+)", code))))
    assert "_f64" not in code and "s_swappc" not in code
    assert set(re.findall(r"ScratchSize: (\d+)", code)) == {"0"}
