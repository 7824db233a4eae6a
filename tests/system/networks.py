"""Small networks, and the names in their results."""

import numpy as np


def edge(name, start, end, lymphangions=None, **values):
    count = {} if lymphangions is None else {"lymphangions": lymphangions}
    return {"name": name, "from": start, "to": end} | count | values


Y = [edge("left", "a", "j", 2), edge("right", "b", "j", 2), edge("trunk", "j", "end", 2)]
# A fork that joins again, lymph nodes at both ends and in a row, and a junction of three inlets.
MESH = [
    edge("feed", "a", "j", 2, r0=50),
    edge("gland", "b", "k", resistance=0.05),
    edge("side", "k", "j", 1, r0=40),
    edge("upper", "j", "m", 2, r0=45),
    edge("lower", "j", "n", 1, r0=35),
    edge("cross", "n", "m", resistance=0.03),
    edge("drain", "n", "x", 1, r0=30),
    edge("direct", "c", "m", 1, r0=42),
    edge("trunk", "m", "o", 1, r0=55),
    edge("first", "o", "p", resistance=0.01),
    edge("second", "p", "y", resistance=0.02),
]


def network(edges, scheme="implicit", **sections):
    settings = {"scheme": scheme} | sections.pop("run", {})
    return {"network": {"vessels": edges}, "run": settings} | sections


def names(result, dataset):
    return [name.decode() for name in result[dataset]]


def of_vessel(result, index, vessel):
    return result[index][:, np.array(names(result, "vessel")) == vessel]


def end_flows(result):
    """By name, for every member."""
    return {
        name: result[f"network/{kind}_flow"][:, k]
        for kind in ("source", "sink")
        for k, name in enumerate(names(result, f"network/{kind}"))
    }
