"""Data flows one way: no file depends on a later layer, or on itself through others."""

import functools
import graphlib
import re

from harness import BUILD, ROOT, execute

LIBRARY = ["base", "model", "design", "input", "analysis", "recording", "store", "engine"]
LIBRARY += ["fit", "api"]
COMMAND = ["console", "plot", "doctor", "cli"]
HOST = ROOT / "host"


def includes():
    for path in HOST.glob("*/*.[ch]"):
        for name in re.findall(r'#include "(\w+/\w+\.h)"', path.read_text()):
            if (HOST / name).exists():
                yield str(path.relative_to(HOST)), name


@functools.cache
def calls():
    """From the symbols of the objects, which also shows calls through the public header."""
    defined, needed = {}, []
    for source in HOST.glob("*/*.c"):
        name = str(source.relative_to(HOST))
        for built in BUILD.glob(f"CMakeFiles/*/host/{name}.o"):
            for line in execute("nm", "--extern-only", built).stdout.splitlines():
                kind, symbol = line.split()[-2:]
                if kind == "U":
                    needed.append((name, symbol))
                elif not symbol.startswith("__"):
                    defined[symbol] = name
    assert len(defined) > 300
    return [(name, defined[symbol]) for name, symbol in needed if symbol in defined]


def layer(name):
    return (LIBRARY + COMMAND).index(name.split("/")[0])


def test_no_file_reaches_a_later_layer():
    assert [edge for edge in [*includes(), *calls()] if layer(edge[0]) < layer(edge[1])] == []


def test_the_command_includes_only_the_public_header():
    first = len(LIBRARY)
    assert [edge for edge in includes() if layer(edge[0]) >= first > layer(edge[1])] == []


def test_no_files_form_a_cycle():
    order = graphlib.TopologicalSorter()
    for user, used in [*includes(), *calls()]:
        order.add(user, used)
    assert len(list(order.static_order())) > 100


def test_each_library_stays_in_its_layer():
    homes = {"CL/cl.h": {"engine"}, "hdf5.h": {"store"}, "yaml.h": {"input"}, "mpi.h": {"cli"}}
    for header, home in homes.items():
        users = {p.parent.name for p in HOST.glob("*/*.[ch]") if f"<{header}>" in p.read_text()}
        assert users == home


def test_the_shared_kernels_know_no_scheme():
    fields = re.findall(r"\b[A-Z]+_[A-Z_0-9]+(?=,)", (ROOT / "kernels/slic/state.h").read_text())
    assert "L_STABLE_STEP" in fields
    for path in (ROOT / "kernels").glob("*.cl"):
        assert not set(fields) & set(re.findall(r"\w+", path.read_text())), path


def test_kernels_reach_each_field_in_its_own_memory():
    """A mix-up would show only in the layouts with local memory."""
    tables = "".join(path.read_text() for path in (ROOT / "kernels").rglob("state.h"))
    ledgers = "".join(re.findall(r"_LEDGER\(X\)(?:.*\\\n)*.*", tables))
    in_ledger = set(re.findall(r"X\((\w+),", ledgers))
    assert "L_LAST" in in_ledger and "L_V" not in in_ledger
    for path in (ROOT / "kernels").rglob("*.cl"):
        uses = re.findall(r"\b(OWN|LYMPH|\w*LEDGER)\(m,(?: \w+,)?\s+([LM]_\w+)", path.read_text())
        assert [use for use in uses if use[0].endswith("LEDGER") != (use[1] in in_ledger)] == []


def test_the_manual_draws_these_layers():
    picture = re.search(
        r"```text\n(.*?)```", (ROOT / "docs/architecture.md").read_text(), re.DOTALL
    )[1]
    assert re.findall(r"^ *\| host/(\w+)", picture, re.MULTILINE) == (LIBRARY + COMMAND)[::-1]
