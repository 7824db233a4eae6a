"""Other drivers than PoCL, which keep only the promises that OpenCL makes."""

import platform

import numpy as np
import pytest
from harness import (
    BUILD,
    CHAIN,
    INDEXES,
    PAPER,
    assert_same_bits,
    either_scheme,
    errors,
    lymphcl,
    own_cache,
    run,
    stand_in,
    write,
)
from networks import MESH, network

INTEL = BUILD / "intel-opencl" / "vendors"
RUSTICL = {"RUSTICL_ENABLE": "llvmpipe", "OCL_ICD_VENDORS": "rusticl.icd"}
COARSE_GRID = ["--set", "design.grid.p_in.step=3", "--set", "design.grid.p_out.step=3"]
STEPS = {
    "parameters": {"p_in": {"steps": {"values": [4, 5], "hold": 30}}, "p_out": 6},
    "design": {"grid": {"r0": [45, 50]}},
    "output": {"windows": "steps"},
}
STUDIES = {
    "grid": (PAPER / "pressure-grid.yaml", *COARSE_GRID),
    "chain": ({"vessel": CHAIN, "parameters": {"p_out": 6}, "run": {"t_end": 30}},),
    "network": (network(MESH, parameters={"p_out": 6}, run={"t_end": 20}),),
    "protocol": (STEPS,),
}


def assert_agree(got, wanted):
    np.testing.assert_array_equal(got["status"], wanted["status"])
    for path in wanted:
        index = path.split("/")[-1]
        # CPFI divides by a flow that may be next to nothing.
        if index in INDEXES and index != "cpfi":
            assert (np.isnan(got[path]) == np.isnan(wanted[path])).all(), path
            assert not (errors(got[path], wanted[path], index) > 0.005).any(), path


@either_scheme
def test_a_driver_that_runs_each_command_as_late_as_it_may(scheme):
    """With a small batch, members enter and move between launches."""
    ensemble = {
        "design": {"grid": {"p_in": {"from": 3, "to": 8, "count": 60}}},
        "parameters": {"p_out": {"points": [[0, 8], [1, 9]]}},
        "run": {"scheme": scheme, "stop": "periodic", "t_end": 12},
        "output": {"traces": {"every": 0.1, "members": [0, 59]}},
    }
    assert_same_bits(run(ensemble, "--batch", 40, env=stand_in("cpu:late")), run(ensemble))


def test_a_kernel_that_ends_abnormally_is_noticed():
    said = lymphcl("run", write({}), env=stand_in("cpu:aborts"), status=1).stderr
    assert "OpenCL failed to run the kernel" in said


@pytest.mark.skipif(platform.machine() != "x86_64", reason="Intel's runtime is for x86")
@either_scheme
@pytest.mark.parametrize("study", STUDIES)
def test_intels_runtime_agrees_with_pocl(study, scheme):
    assert INTEL.exists(), "scripts/test --all installs Intel's runtime"
    intel = own_cache() | {"OCL_ICD_VENDORS": INTEL}
    assert "Intel(R) OpenCL" in lymphcl("devices", env=intel).stdout
    flags = [*STUDIES[study], "--scheme", scheme]
    assert_agree(run(*flags, env=intel), run(*flags))


def test_rusticl_agrees_with_pocl_on_the_grid():
    flags = [*STUDIES["grid"], "--scheme", "implicit"]
    assert_agree(run(*flags, env=RUSTICL), run(*flags))
