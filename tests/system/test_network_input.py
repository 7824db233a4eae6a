"""How networks are read, refused and written back."""

from pathlib import Path

import pytest
from harness import lymphcl

Y = """network:
  vessels:
    - {name: left, from: a, to: j, lymphangions: 3, r0: 40}
    - {name: right, from: b, to: j, lymphangions: 2, r0: 35}
    - {name: trunk, from: j, to: end, lymphangions: 4}
"""
NODE = "    - {name: gland, from: end, to: vein, resistance: 0.5}\n"
CSV = "name,from,to,lymphangions,r0 (um),resistance\nleft,a,j,3,40,\nright,b,j,2,35,\ntrunk,j,end,4,,\n"
FILE = "network: {file: edges.csv}\n"


def check(text, *flags, status=0, edges=None):
    Path("e.yaml").write_text(text)
    if edges:
        Path("edges.csv").write_text(edges)
    return lymphcl("check", "e.yaml", "--resolved", *flags, status=status)


def with_edge(keys):
    return Y + f"    - {{{keys}}}\n"


def given(values):
    return Y + f"parameters: {{{values}}}\n"


def numbered(count, keys):
    return "network:\n  vessels:\n" + "".join(f"    - {{{keys(k)}}}\n" for k in range(count))


REFUSED = [
    (with_edge("name: back, from: end, to: j, lymphangions: 1"), ":6: 'back', from end to j, closes a loop of 2 edges"),
    (with_edge("name: self, from: j, to: j, lymphangions: 1"), ":6: 'self', from j to j, closes a loop of 1 edge;"),
    (with_edge("name: stub, from: end, lymphangions: 1"), ":6: 'stub' has a loose end; name the source, junction or sink there with 'to'"),
    (Y.replace("to: j, lymphangions: 2", "to: jj, lymphangions: 2"), ":4: 'right', from b to jj, has loose ends"),
    (with_edge("name: side, from: j, to: x, lymphangions: 1") + "  sinks: [end]", ":6: 'side' has a loose end: no edge starts at 'x'"),
    (Y + "  sources: [a, j]", ":6: 'j' is no source, since an edge ends there"),
    (with_edge("name: Left, from: c, to: j, lymphangions: 1"), ":6: the name 'Left' is used twice (also on line 3)"),
    (with_edge("name: c, from: c, to: J, lymphangions: 1"), "'J' and 'j' differ only in case"),
    (with_edge("name: 'a b', from: c, to: j, lymphangions: 1"), "may hold only letters"),
    (with_edge("name: 'x\"}]', from: c, to: j, lymphangions: 1"), "may hold only letters"),
    (with_edge("name: c, from: c, to: j"), "needs either 'lymphangions', as a vessel, or 'resistance'"),
    (with_edge("name: c, from: c, to: j, lymphangions: 1, resistance: 1"), "give one of the two"),
    (with_edge("name: c, from: c, to: j, lymphangions: 0"), "'c' has no lymphangions, so it is a lymph node"),
    (with_edge("name: c, from: c, to: j, resistance: 1, r0: 30"), "'c' is a lymph node, which has no r0"),
    (with_edge("name: c, from: c, to: j, lymphangions: 1, r0: 1"), ":6: r0 = 1 um is outside its range"),
    (with_edge("name: c, from: c, to: j, lymphangion: 1"), "did you mean 'lymphangions'"),
    (with_edge("name: c, from: c, to: j, lymphangions: 1, p_in: 3"), "'p_in' is no value of a whole edge"),
    (with_edge("name: c, from: c, to: j, lymphangions: 4090"), "more than the limit of 4096 lymphangions"),
    (numbered(4097, lambda k: f"from: n{k}, to: n{k + 1}, resistance: 1"), ":4099: the network has more than the limit of 4096 edges"),
    (numbered(1, lambda k: "from: a, to: b, resistance: 1"), "only lymph nodes"),
    (given("E_max.trnk: 9e4"), ":6: 'E_max.trnk': the network has no edge 'trnk'; did you mean 'trunk'"),
    (given("E_max.trunk.4: 9e4"), "trunk has no lymphangion 4; they are numbered 0 to 3"),
    (given("M_st.trunk.0: 0.5"), "numbered 1 to 4, since it starts at a junction"),
    (given("p_in.j: 2"), "j is no source; name one, such as a"),
    (given("p_out.a: 2"), "a is no sink"),
    (given("mu.left: 2"), "mu has one value for the whole network"),
    (given("resistance.left: 2"), "left is a vessel"),
    (given("p_in.a: 2, q_in.a: 5"), "the source a has both p_in and q_in"),
    (given("E_min.trunk: 2e5"), "E_min.trunk = 200000 is above E_max"),
    (given("taper.left: 1.2"), ":6: SLIC takes one r0 along a lymphangion, so it cannot run a taper; set 'scheme: implicit'"),
    (Y + "design: {grid: {r0.rigt: [30, 40]}}", "did you mean 'right'"),
    (Y + "initial: {pressure.foot: 3}", "'pressure.foot': the network has no edge 'foot'"),
    (Y + "vessel: {lymphangions: 3}", "a network's edges each give their lymphangions"),
    (Y + "vessel: {outlet: open}", "a network's outlet cannot be open"),
    (Y + "fit: {data: x.csv, vary: [r0]}", "a fit takes a single vessel"),
    ("network: {}", "network needs either 'vessels:'"),
    ("parameters: {q_in: 5}", "q_in feeds the source of a network"),
    ("vessel: {contraction: wave}", "cannot run a wave; set 'scheme: implicit'"),
    ("{vessel: {contraction: wave}, run: {scheme: implicit}, parameters: {wave_width: 12}}", "wave_width = 12 is above wave_period = 10"),
]  # fmt: skip


@pytest.mark.parametrize(("text", "words"), REFUSED, ids=range(len(REFUSED)))
def test_bad_networks_are_refused_with_their_place(text, words):
    assert words in check(text, status=2).stderr


def test_a_mesh_that_would_be_too_slow_is_refused():
    def cross_link(k):
        ends = sorted([k % 1009, (k * k * 31 + k // 1009 * 7 + 1) % 1013])
        return f"name: e{k}, from: n{ends[0]}, to: n{ends[1] + 1}, lymphangions: 1"

    assert "so densely meshed" in check(numbered(4000, cross_link), status=2).stderr


BAD_TABLES = [
    (CSV + "back,end,j,1,,\n", "edges.csv:5: 'back', from end to j, closes a loop"),
    (CSV + "stub,end,,1,,\n", "edges.csv:5: 'stub' has a loose end"),
    (CSV + "left,c,j,1,,\n", "edges.csv:5: the name 'left' is used twice (also on line 2)"),
    (CSV + "c,c,j,1.5,,\n", "edges.csv:5: lymphangions = 1.5 must be a whole number"),
    (CSV + "c,c,j,1,40,,5\n", "has no heading above it"),
    (CSV.replace("r0 (um)", "diameter"), "an edge has no 'diameter'"),
    (CSV.replace("from", "upstream"), "needs the columns 'from' and 'to'"),
    (CSV.splitlines()[0], "has no edges"),
]


@pytest.mark.parametrize(("edges", "words"), BAD_TABLES, ids=range(len(BAD_TABLES)))
def test_bad_tables_are_refused_with_their_row(edges, words):
    assert words in check(FILE, edges=edges, status=2).stderr


@pytest.mark.parametrize(
    "edges",
    [
        CSV + "gland,end,vein,,,0.5\n",
        CSV.replace(",\n", ",0\n").replace("40,0", "40,NA") + "gland,end,vein,0,0,0.5\n",
        (
            CSV.replace("um", "mm").replace("40", "0.04").replace("35", "0.035")
            + "gland,end,vein,,,0.5\n"
        )
        .replace(",", ";")
        .replace(".", ","),
    ],
    ids=["plain", "filled", "semicolons"],
)
def test_a_table_is_the_list(edges):
    read = check(FILE, edges=edges)
    assert (read.stdout, read.stderr) == (check(Y + NODE).stdout, "")


ACCEPTED = [
    Y + NODE + "parameters: {q_in: 4, p_in.b: 2, M_rg.trunk.4: 0.1, r0.left: 45, r0.left.1: 50}",
    given("p_e: {sine: {amplitude: 1, frequency: 1}}, p_e.trunk.phase: 1, p_e.left.0: {ramp: {from: 0, to: 1, duration: 2}}"),
    Y + "initial: {pressure.trunk: 4, area.left.1: 3, I.right: 0.2, xi.left.0: 1}",
    Y + "design: {sobol: {samples: 128, vary: [r0.left, r0.left.2, p_in.a, E_max.trunk]}}",
    Y.replace("left", "left_m") + 'design: {table: {text: "vessel,M_st.left_m,r0.left_m (mm)\\nx,0.5,0.04\\n"}}',
    Y.replace("from: a", "from: start").replace("right", "é-2") + "parameters: {p_in.start: 2}",
    numbered(3, lambda k: f"name: {k + 1}, from: {k}, to: {k + 1}, lymphangions: 2") + "parameters: {r0.1: 30, r0.2.1: 40, p_in.0: 2}",
]  # fmt: skip


@pytest.mark.parametrize("text", ACCEPTED, ids=range(len(ACCEPTED)))
def test_the_resolved_network_reads_back_as_it_is(text):
    first = check(text)
    second = check(first.stdout)
    assert (second.stdout, first.stderr, second.stderr) == (first.stdout, "", "")


def test_the_closest_name_counts_and_flags_reach_it():
    flags = ["r0.left=50", "r0.right.1=20", "E_max.7=9e4", "design.grid.M_rg.trunk.2=[0, 0.1]"]
    text = check(Y, *(f"--set={flag}" for flag in flags)).stdout
    for line in [
        "r0.left: 50 um",
        "r0.right: 35 um",
        "r0.right.1: 20 um",
        "E_max.trunk.2: 90000 Pa",
        "M_rg.trunk.2: [0, 0.1]",
    ]:
        assert line in text
    assert "r0.left.2: {uniform: [28, 52]}" in check(ACCEPTED[3]).stdout
    assert "M_st.left_m,r0.left_m,vessel_text\n      0.5,40," in check(ACCEPTED[4]).stdout


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (Y.replace("4}", "4, r0: 50}") + "parameters: {r0: 30}", "r0 has no effect, since every place has a value of its own"),
        (Y + "    - {from: p, to: q, lymphangions: 1}\n    - {from: q, to: r, lymphangions: 1}", ":6: no way joins 'p-q' to 'left'"),
        ("parameters: {wave_speed: 3}", "set 'contraction: wave'"),
        ("parameters: {g_gap: 3}", "one lymphangion has no neighbour"),
    ],
)  # fmt: skip
def test_what_would_be_silently_lost_gets_a_warning(text, words):
    assert words in check(text).stderr


def test_a_missing_value_in_a_table_gets_a_warning():
    said = check(FILE, edges=CSV.replace("35", "NaN")).stderr
    assert "edges.csv:3: r0 of 'right' is 'NaN', so it takes the common value" in said


@pytest.mark.parametrize("text", [Y.replace("4}", "4, r0: 50}"), "parameters: {r0.0: 50}\n"])
def test_a_design_that_would_change_nothing_is_refused(text):
    Path("idle.yaml").write_text(text + "design: {grid: {r0: [30, 40]}}")
    assert "r0 is varied but has no effect" in lymphcl("check", "idle.yaml", status=2).stderr


@pytest.mark.parametrize(
    "edges",
    [
        "source,target,lymphangions\n1,3,2\n2,3,2\n3,4,3\n",
        "from,to,lymphangions\n1.000000e+00,3.000000e+00,2\n2.00,3,2\n3,4,3\n",
        ",u,v,key,lymphangions\n0,1.0,3,0,2.0\n1,2.0,3,0,2.0\n2,3.0,4,0,3.0\n",
        "Source;Target;Type;Id;Label;timeset;Weight;lymphangions\n1,0;3;Directed;0;;;1;2\n2,0;3;Directed;1;;;1;2\n3,0;4;Directed;2;;;1;3\n",
    ],
)
def test_the_tables_of_networkx_and_gephi(edges):
    wanted = check(FILE, edges="from,to,lymphangions\n1,3,2\n2,3,2\n3,4,3\n").stdout
    assert check(FILE, edges=edges).stdout == wanted


def test_gephis_labels_name_the_vessels_and_its_undirected_graphs_get_a_word():
    done = check(FILE, edges="Source,Target,Type,Label,lymphangions\na,b,Undirected,trunk,2\n")
    assert 'name: "trunk"' in done.stdout and "although the graph is undirected" in done.stderr


@pytest.mark.parametrize(
    "text", ["parameters: {q_in.a: -20}", "design: {grid: {q_in.a: [5, -20]}}"]
)
def test_a_negative_inflow_is_named(text):
    assert "q_in.a is -20 uL/h. A negative inflow sucks" in check(Y + text).stderr


def test_names_are_made_fit_for_keys_but_never_merged():
    edges = "name,from,to,lymphangions\nleft leg,foot (L),j,2\ntrunk,j,end,1\nTotal,,,3\n"
    done = check(FILE, edges=edges)
    assert '{name: "left_leg", from: "foot_L_"' in done.stdout and "Total" not in done.stdout
    assert "'left leg' is called 'left_leg'" in done.stderr and "'Total' is taken" in done.stderr
    assert "would both be called" in check(FILE, edges=edges + "x,foot [L],j,1", status=2).stderr
