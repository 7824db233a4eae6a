"""Windows, groups, overlays and units in export, summary and plot."""

import io
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from harness import ROOT, lymphcl, run, table

QUICK = {"scheme": "implicit"}
GROUPS = ["wild type", "=KO `touch hit`"]
ANIMALS = table(
    animal=list("abcdef"),
    group=GROUPS * 3,
    r0=[40, 42, 45, 47, 50, 55],
    tone=[0, 0.2, 0, 0.25, 0, 0.3],
)
STEPPED = {
    "parameters": {"p_in": {"steps": {"values": [3, 6, 4], "hold": 40}}, "p_out": 7},
    "design": ANIMALS,
    "run": QUICK,
    "output": {"windows": "steps", "traces": {"every": 0.5}},
}
PER_MMHG = 98.0665 / 133.322387415


@pytest.fixture
def result():
    return run(STEPPED, output="out.h5")


def export(*flags):
    return pd.read_csv(io.StringIO(lymphcl("export", "out.h5", *flags).stdout))


def drawn(*arguments):
    message = lymphcl("plot", *arguments, "-o", "out.svg").stderr
    assert "warning" not in message
    text = " ".join(ElementTree.parse("out.svg").getroot().itertext())
    return re.search(r"\((.*)\)", message)[1], " ".join(text.split())


def test_export_gives_windows_with_what_tells_members_apart(result):
    rows = export("--windows")
    assert list(rows["p_in (cmH2O)"]) == [3, 6, 4] * 6 and list(rows["end (s)"][:2]) == [40, 80]
    assert list(rows["group"][2:4]) == [GROUPS[0], "'" + GROUPS[1]]
    assert list(rows["r0 (um)"][::3]) == list(result["r0"])
    np.testing.assert_allclose(rows["ef"], result["windows/ef"].ravel(), rtol=1e-12)
    assert list(export("--windows", "--columns", "ef")) == ["member", "window", "lymphangion", "ef"]
    assert list(export()["animal"]) == list(export()["label"]) == list("abcdef")


def test_export_chooses_traces_and_converts_units(result):
    rows = export("--traces", "--columns", "p_in,p_e,diameter", "--units", "mmhg,mm,min")
    assert list(rows)[1:] == [
        "time (min)",
        "lymphangion",
        "p_in (mmHg)",
        "p_e (mmHg)",
        "diameter (mm)",
    ]
    np.testing.assert_allclose(rows["p_in (mmHg)"], result["traces/p_in"].ravel() * PER_MMHG, 1e-6)
    assert rows["time (min)"].max() == 2
    rows = export("--units", "mmHg, uL/min", "--units", "dyn/cm2=Pa")
    for name, index, factor in [
        ("sw (nL mmHg)", "sw", PER_MMHG),
        ("q_mean (uL/min)", "q_mean", 1 / 60),
        ("wss_mean (Pa)", "wss_mean", 0.1),
        ("edd (um)", "edd", 1),
    ]:
        np.testing.assert_allclose(rows[name], result[index][:, 0] * factor, rtol=1e-12)


def test_summary_by_group_and_by_window(result):
    text = lymphcl("summary", "out.h5", "--by", "Group", "--units", "mmHg").stdout
    peak = result["esp"][1::2, 0] * PER_MMHG
    row = text.split("esp (mmHg)")[1].splitlines()[2].replace(GROUPS[1], "").split()
    wanted = [peak.mean(), peak.std(ddof=1), peak.min(), np.median(peak), peak.max(), 3]
    assert list(map(float, row)) == pytest.approx(wanted, rel=1e-4)
    row = text.split(f"by window: {GROUPS[0]}")[1].splitlines()[5].split()
    wanted = [1, 6 * PER_MMHG, 7 * PER_MMHG, 0, result["windows/frequency"][::2, 1].mean()]
    assert list(map(float, row[:5])) == pytest.approx(wanted, rel=1e-4)
    assert "tone = 0.25" in lymphcl("summary", "out.h5", "--by", "tone").stdout


def test_pictures_of_windows_and_groups(result):
    kind, text = drawn("out.h5", "--by", "group", "--units", "mmHg")
    assert kind == "windows" and "inlet pressure (mmHg)" in text and "mean ± SD" in text
    for kind in ("windows", "members", "sample", "traces", "loops"):
        text = drawn("out.h5", "--by", "group", "--kind", kind)[1]
        assert GROUPS[0] in text and GROUPS[1] in text
    assert "inlet" in drawn("out.h5", "--kind", "traces")[1]


def test_the_points_of_a_group_are_its_means(result):
    lymphcl("plot", "out.h5", "--by", "group", "--columns", "edd", "--units", "mm", "--script")
    edd = result["windows/edd"][::2, [0, 2, 1], 0] / 1000
    wanted = np.column_stack([[3, 4, 6], edd.mean(axis=0), edd.std(axis=0, ddof=1)])
    np.testing.assert_allclose(np.loadtxt("out.dat")[:3], wanted, rtol=1e-7)


def test_several_results_are_overlaid():
    sweep = {"design": {"grid": {"p_out": [4, 6, 8]}}, "run": QUICK, "output": {"traces": True}}
    run(sweep, output="healthy.h5")
    run(sweep, "--set", "M_rg=0.3", output="leaky.h5")
    kind, text = drawn("healthy.h5", "leaky.h5")
    assert kind == "curves" and "healthy" in text and "leaky" in text and "mean flow" in text
    for kind in ("members", "sample", "traces", "loops", "tube-law"):
        assert "leaky" in drawn("healthy.h5", "leaky.h5", "--kind", kind)[1]
    message = lymphcl("plot", "healthy.h5", "leaky.h5", "--kind", "phase", status=2).stderr
    assert "shows one result" in message


def test_theory_follows_the_vessels_own_range():
    human = ROOT / "ensembles" / "lab" / "human.yaml"
    lymphcl("plot", human, "--kind", "tube-law", "--script")
    pressure, *_, relaxed, contracted = np.loadtxt("human.dat")[-1]
    assert pressure > 80 and contracted > 0.85 * relaxed


def test_bad_choices_name_the_mend(result):
    for flags, words in [
        (["summary", "--by", "grup"], "choose from label, r0, tone, status, animal, group"),
        (["plot", "--units", "furlong"], "such as mmHg"),
        (["export", "--units", "mmHg,kPa"], "both mmHg and kPa"),
        (["export", "--units", "um=Pa"], "is for a pressure"),
    ]:
        assert words in lymphcl(flags[0], "out.h5", *flags[1:], status=2).stderr
    run({"design": {"lhs": {"samples": 101, "vary": ["r0"]}}, "run": QUICK}, output="many.h5")
    assert "limit of 100" in lymphcl("summary", "many.h5", "--by", "r0", status=2).stderr
    assert "holds no windows" in lymphcl("export", "many.h5", "--windows", status=2).stderr
