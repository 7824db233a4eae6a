"""Networks against chains, symmetry, the balance of volume and a network of resistors."""

import io
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from harness import (
    DATA,
    INDEXES,
    ROOT,
    assert_same_bits,
    either_scheme,
    errors,
    load,
    lymphcl,
    run,
    statuses,
    table,
    write,
)
from networks import MESH, Y, edge, end_flows, names, network, of_vessel

CMH2O, UL_PER_H = 98.0665, 1e-9 / 3600
PUMPING = {"p_in": 3, "p_in.b": 3.5, "p_out": 5, "I_start.trunk": 0.2}


def assert_close(got, wanted, bound, indexes=INDEXES):
    for index in indexes:
        if index != "cpfi":
            error = errors(got[index], wanted[index], index)
            assert (error <= bound).all(), (index, error)


@either_scheme
def test_two_vessels_in_a_row_are_a_chain(scheme):
    settings = {"scheme": scheme, "t_end": 30}
    chain = run(
        {
            "vessel": {"lymphangions": 3},
            "parameters": {"p_out": 6, "r0.2": 55, "I_start.1": 0.2, "M_st.2": 0.4},
            "run": settings,
        }
    )
    edges = [edge("second", "j", "end", 1, r0=55), edge("first", "a", "j", 2)]
    values = {"p_out": 6, "I_start.first.1": 0.2, "M_st.first.2": 0.4}
    row = run(network(edges, parameters=values, run=settings))
    assert names(row, "vessel") == ["second", "first", "first"]
    assert_close({index: row[index][:, [1, 2, 0]] for index in INDEXES}, chain, 0.01)
    assert row["delay"][0, [2, 0]] == pytest.approx(chain["delay"][0, 1:], abs=0.005)
    assert np.isnan(row["delay"][0, 1]) and np.isnan(chain["delay"][0, 0])


@either_scheme
def test_a_symmetric_y_shares_its_flow_and_a_shut_one_stays_finite(scheme):
    design = table(**{"p_out": [6, 60, 6], "M_st.left.2": [1, 1, 0], "M_st.right.2": [1, 1, 0]})
    values = {"I_start.trunk": 0.2}
    result = run(network(Y, scheme, parameters=values, design=design, output={"traces": True}))
    flows = end_flows(result)
    assert set(statuses(result)) == {"completed"} and flows["end"][0] > 20
    assert flows["a"][0] == pytest.approx(flows["b"][0], rel=1e-5)
    # What the walls hold at the two ends of the run may differ by a few strokes of its nine.
    assert flows["a"][0] + flows["b"][0] == pytest.approx(flows["end"][0], rel=0.02)
    assert (result["volume_error"] < 1e-5).all() and flows["end"][1] == 0
    junction = names(result, "traces/vertex").index("j")
    assert np.isfinite(result["traces/vertex_pressure"]).all()
    assert result["traces/vertex_flow"][2, :, junction] == pytest.approx(0, abs=1e-6)


@either_scheme
def test_a_mesh_conserves_volume_whatever_its_names_and_order(scheme):
    settings = {"t_end": 25}
    output = {"traces": {"every": 25}}
    values = PUMPING | {"q_in.c": 15}
    result = run(network(MESH, scheme, parameters=values, run=settings, output=output))
    assert result["cycles"].min() > 0 and result["volume_error"][0] < 1e-5
    held = result["traces/volume"][0].sum(axis=1, dtype=float)
    gained = result["network/source_volume"].sum() - result["network/sink_volume"].sum()
    assert held[1] - held[0] == pytest.approx(gained, abs=1e-5 * held[1])
    assert end_flows(result)["c"][0] == pytest.approx(15, rel=1e-5)

    def renamed(name):
        return f"z{name[::-1]}"

    edges = [e | {key: renamed(e[key]) for key in ("name", "from", "to")} for e in MESH[::-1]]
    values = {
        ".".join([stem, *map(renamed, place)]): value
        for (stem, *place), value in zip((key.split(".") for key in values), values.values())
    }
    other = run(network(edges, scheme, parameters=values, run=settings, output=output))
    for vessel in set(names(result, "vessel")):
        got, wanted = (
            {index: of_vessel(r, index, name) for index in INDEXES}
            for r, name in [(other, renamed(vessel)), (result, vessel)]
        )
        # Rounding may move an implicit step, and with it an error of a few tolerances.
        assert_close(got, wanted, 1e-4 if scheme == "slic" else 5e-3)


def resistor_flows(edges, pressures, inflows):
    """Poiseuille's law for rigid walls, with each open valve as 0.1 mm more of its vessel."""
    places = sorted({e[key] for e in edges for key in ("from", "to")})
    sources = set(places) - {e["to"] for e in edges}
    laplacian = np.zeros((len(places), len(places)))
    for e in edges:
        if "resistance" in e:
            resistance = e["resistance"] * CMH2O / (60 * UL_PER_H)
        else:
            valves = e["lymphangions"] + (e["from"] in sources - set(inflows))
            length = 1.5e-3 * e["lymphangions"] + 1e-4 * valves
            resistance = 8e-3 * length / (np.pi * (1e-6 * e["r0"]) ** 4)
        ends = [places.index(e["from"]), places.index(e["to"])]
        laplacian[np.ix_(ends, ends)] += np.array([[1, -1], [-1, 1]]) / resistance
    system, known = laplacian.copy(), np.array([inflows.get(p, 0) * UL_PER_H for p in places])
    for place, pressure in pressures.items():
        system[places.index(place)] = np.eye(len(places))[places.index(place)]
        known[places.index(place)] = pressure * CMH2O
    entering = laplacian @ np.linalg.solve(system, known) / UL_PER_H
    return {p: flow if p in sources else -flow for p, flow in zip(places, entering)}


@either_scheme
def test_a_passive_mesh_gives_the_flows_of_its_resistors(scheme):
    pressures = {"a": 0.10, "b": 0.14, "x": 0, "y": 0.01}
    values = {f"p_{'in' if p in 'ab' else 'out'}.{p}": value for p, value in pressures.items()}
    values |= {"q_in.c": 0.5, "p_in": 0.05, "M_rg": 1, "E_min": 1e7, "E_max": 1e7}
    # SLIC leaves out the half cells at a valve, which is an error of first order.
    vessel = {"contraction": False} | ({"cells": 200} if scheme == "slic" else {})
    settings = {"t_end": 0.5 if scheme == "slic" else 5, "min_step": 1e-9}
    result = run(network(MESH, scheme, parameters=values, vessel=vessel, run=settings))
    wanted = resistor_flows(MESH, pressures, {"c": 0.5})
    for place, flow in end_flows(result).items():
        assert flow[0] == pytest.approx(wanted[place], rel=0.01), place


def test_the_two_schemes_agree_once_refined():
    edges = [
        edge("fed", "a", "j", 1),
        edge("drawn", "b", "j", 1, r0=40),
        edge("wide", "j", "k", 1, I_start=0.2),
        edge("narrow", "j", "x", 1, r0=35, I_start=0.4),
        edge("gland", "k", "y", resistance=0.05),
    ]
    shared = {"parameters": {"q_in.a": 30, "p_out": 5, "f_min": 20, "g_gap": 0.2}}
    slic = run(
        network(edges, "slic", vessel={"cells": 160}, run={"t_end": 8}, **shared), "--width", 1
    )
    settings = {"t_end": 8, "tolerance": 1e-4}
    implicit = run(network(edges, vessel={"cells": 20}, run=settings, **shared))
    assert statuses(slic) == ["completed"]
    assert_close(slic, implicit, 0.01)
    for place, flow in end_flows(slic).items():
        assert flow == pytest.approx(end_flows(implicit)[place], rel=0.01), place


def test_a_protocol_reaches_one_source_and_a_design_one_vessel():
    values = {"p_in.a": {"steps": {"values": [3, 5], "hold": 10}}, "I_start.trunk": 0.2}
    design = {"grid": {"r0.left": [40, 50], "p_in.a.offset": [0, 1]}}
    output = {"traces": True, "windows": "steps"}
    path = write(network(Y, parameters=values, design=design, output=output, run={"t_end": 20}))
    result = run(path, output="y.h5")
    pressures = result["traces/vertex_pressure"][:, [500, 1500], :2]
    assert pressures[1] == pytest.approx(np.array([[4, 3], [6, 3]]))
    assert result["windows/p_in"][1] == pytest.approx([4, 6])
    diameters = result["traces/diameter"][:, 0]
    assert diameters[2] / diameters[0] == pytest.approx([1.25, 1.25, 1, 1, 1, 1])

    sinks = pd.read_csv(io.StringIO(lymphcl("export", "y.h5", "--sinks").stdout))
    assert list(sinks["sink"]) == 4 * ["end"] and list(sinks["r0.left (um)"]) == [40, 40, 50, 50]
    assert list(sinks["flow (uL/h)"]) == pytest.approx(end_flows(result)["end"])
    members = pd.read_csv(io.StringIO(lymphcl("export", "y.h5").stdout))
    assert list(members["vessel"]) == 4 * names(result, "vessel")
    assert '0,0,"j",' in lymphcl("export", "y.h5", "--vertices").stdout
    with xr.open_dataset("y.h5", group="network") as group:
        assert group["source_flow"].sel(source="b").values == pytest.approx(end_flows(result)["b"])

    untraced = write(
        network(Y, parameters=values, design=design, output={"windows": "steps"}, run={"t_end": 20})
    )
    said = lymphcl("run", untraced, "--reuse", "y.h5", "-o", "again.h5", "--no-verify").stderr
    assert "reusing 4 of 4" in said
    assert_same_bits(load("again.h5"), load("y.h5", ("provenance", "traces")))
    for flags in ["--kind all", "--path b", "--kind network --columns delay --member 3"]:
        lymphcl("plot", "y.h5", *flags.split())
    assert "no path" in lymphcl("plot", "y.h5", "--path", "a,b", status=2).stderr


@either_scheme
def test_members_do_not_depend_on_their_neighbours_or_the_layout(scheme):
    values = PUMPING | {"q_in.c": 15}
    design = {"grid": {"g_gap": [0, 0.5], "resistance.cross": [0.03, 1]}}
    ensemble = network(
        MESH, scheme, parameters=values, design=design, run={"t_end": 1.5}, output={"traces": True}
    )
    together = run(ensemble)
    assert_same_bits(run(ensemble, "--batch", 1), together)
    teams = run(ensemble, "--layout", "team", "--memory", "local")
    assert teams["network/sink_volume"] == pytest.approx(together["network/sink_volume"], rel=5e-3)


def test_the_examples_answer_their_questions():
    leaks = run(ROOT / "ensembles" / "networks" / "leaking-valves.yaml")
    outflow = end_flows(leaks)["outlet"]
    assert (np.diff(outflow) < 0).all() and outflow[0] > 0 > outflow[-1]
    block = run(ROOT / "ensembles" / "networks" / "blocked-branch.yaml")
    rise = {
        name: np.diff(of_vessel(block, "p_mean", name)[[0, -1]], axis=0).mean()
        for name in names(block, "vessel")
    }
    assert (
        min(rise["a"], rise["b"], rise["left"]) > 1 > max(rise["c"], rise["right"], rise["trunk"])
    )


def test_a_stored_network_opens_and_its_checkpoint_goes_on():
    shutil.copytree(DATA / "network-1", "old")
    stored = load("old/result.h5")
    assert "sink flow" in lymphcl("summary", "old/result.h5").stdout
    resumed = run("old/ensemble.yaml", "--resume", output="old/unfinished.h5")
    assert_close(resumed, stored, 0.01)
    assert resumed["network/sink_flow"] == pytest.approx(stored["network/sink_flow"], rel=0.01)
