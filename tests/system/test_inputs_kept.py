"""No command writes over a file that it reads."""

import os
import shutil
from pathlib import Path

import pytest
from fitting import problem
from harness import DATA, lymphcl, run, write

FILES = {
    "members.csv": "p_out\n4\n5\n",
    "squeeze.csv": "time,p_e\n0,0\n1,1\n",
    "area.csv": "x,area\n0,5\n1,5\n",
    "edges.csv": "from,to,lymphangions\na,b,1\n",
    "steps.csv": "pressure,frequency,edd,esd\n1,3.5,128,107\n",
}
READERS = {
    "members.csv": {"design": {"table": "members.csv"}},
    "squeeze.csv": {"parameters": {"p_e": {"file": "squeeze.csv"}}},
    "area.csv": {"initial": {"area": {"file": "area.csv"}}},
    "edges.csv": {"network": {"file": "edges.csv"}},
    "fit.h5": {"design": {"posterior": "fit.h5"}},
}


@pytest.fixture(autouse=True)
def inputs():
    for name, text in FILES.items():
        Path(name).write_text(text)
    shutil.copy(DATA / "fit-1" / "fit.h5", "fit.h5")


def assert_refused(*command, kept):
    before = Path(kept).read_bytes()
    assert "an input" in lymphcl(*command, status=2).stderr
    assert Path(kept).read_bytes() == before


@pytest.mark.parametrize("name", READERS)
def test_each_kind_of_input(name):
    assert_refused("run", write(READERS[name]), "-o", name, "--force", kept=name)


def test_the_ensemble_a_flags_table_and_a_fits_data():
    path = write({})
    assert_refused("run", path, "-o", path, "--force", kept=path)
    flags = ["--table", "members.csv", "-o", "members.csv", "--force"]
    assert_refused("run", path, *flags, kept="members.csv")
    assert_refused(
        "fit", write(problem("steps.csv")), "-o", "steps.csv", "--force", kept="steps.csv"
    )


@pytest.mark.parametrize("name", ["soft.h5", "hard.h5", "here/members.csv", "./sub/../members.csv"])
def test_under_another_name(name):
    os.symlink("members.csv", "soft.h5")
    os.link("members.csv", "hard.h5")
    os.symlink(".", "here")
    os.mkdir("sub")
    assert_refused("run", write(READERS["members.csv"]), "-o", name, "--force", kept="members.csv")


def test_a_result_that_is_run_again():
    run({"run": {"scheme": "implicit"}}, output="old.h5")
    assert_refused("run", "old.h5", "-o", "old.h5", "--force", kept="old.h5")


def test_a_picture_and_its_script():
    run({"run": {"scheme": "implicit"}, "design": {"grid": {"p_out": [4, 5]}}}, output="out.h5")
    os.link("out.h5", "linked.png")
    assert_refused("plot", "out.h5", "-o", "linked.png", kept="out.h5")
    os.link("out.h5", "figure.gp")
    assert_refused("plot", "out.h5", "-o", "figure.png", "--script", kept="out.h5")
