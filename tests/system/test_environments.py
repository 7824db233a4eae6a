"""Machines that are set up badly, or merely oddly."""

import resource
from pathlib import Path

import pytest
from harness import LYMPHCL, assert_same_bits, execute, fault, load, lymphcl, start, write

SHORT = {"run": {"t_end": 0.1}}


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("no-devices", "none of its platforms has a device"),
        ("allocate", "lower --batch"),
        ("build", "the kernel did not build"),
        ("miscompile", "failed the known-answer test"),
    ],
)
def test_broken_drivers(name, words):
    done = lymphcl(
        "run",
        write(SHORT),
        "-o",
        "o.h5",
        env=fault(name) | {"LYMPHCL_CACHE_DIR": Path("cache").resolve()},
        status=1,
    )
    assert words in done.stderr and not list(Path().glob("o.h5*"))


def test_no_platform():
    Path("none").mkdir()
    nothing = {"OCL_ICD_VENDORS": Path("none").resolve()}
    assert "install" in lymphcl("run", write(SHORT), env=nothing, status=1).stderr
    assert "estimated time: unknown" in lymphcl("check", write(SHORT), env=nothing).stdout


def test_no_usable_home_and_a_cold_cache_shared_by_three():
    folder = Path("résultats d'été").resolve()
    folder.mkdir()
    path = write(SHORT).rename(folder / "mon essai.yaml")
    cold = {
        "XDG_CACHE_HOME": None,
        "LYMPHCL_CACHE_DIR": None,
        "POCL_CACHE_DIR": None,
        "TMPDIR": folder,
    }
    # Nobody can write under /proc, not even root.
    homes = [None, "/proc/self", "/proc/self"]
    runs = [
        start(LYMPHCL, "run", path, "-o", folder / f"é {i}.h5", env=cold | {"HOME": home})
        for i, home in enumerate(homes)
    ]
    for i, process in enumerate(runs):
        message = process.communicate()[1]
        assert process.returncode == 0, message
        assert_same_bits(load(folder / f"é {i}.h5"), load(folder / "é 0.h5"))
    for entry in folder.glob("lymphcl-cache-*/????????????????"):
        entry.write_bytes(entry.read_bytes()[:-9] + b"damaged!!")
    lymphcl("run", path, "-o", "again.h5", env=cold | {"HOME": None})
    assert_same_bits(load("again.h5"), load(folder / "é 0.h5"))


def test_limits_are_refused_under_a_memory_cap():
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))

    with open("huge.csv", "wb") as huge:
        huge.truncate(2 << 30)
    Path("deep.yaml").write_text("[" * 1000000)
    axis = {"from": 0, "to": 9, "count": 1000}
    for path in [
        "deep.yaml",
        write({"design": {"table": "huge.csv"}}),
        write({"design": {"grid": {"p_in": axis, "p_out": axis, "p_e": axis}}}),
        write({"design": {"lhs": {"samples": 1e6, "vary": ["r0"]}}, "output": {"traces": True}}),
    ]:
        assert "limit" in execute(LYMPHCL, "run", path, preexec_fn=cap, status=2).stderr
