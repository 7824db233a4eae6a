"""Reading what is to be fitted. Nothing here computes."""

from pathlib import Path

import pytest
from fitting import problem
from harness import lymphcl, write

CLEAN = "pressure,frequency,edd,esd\n1,3.5,128,107\n3,10.25,271,\n"


def checked(text=CLEAN, status=0, **changes):
    Path("steps.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return lymphcl("check", write(problem("steps.csv", **changes)), "--resolved", status=status)


def data_of(text, **changes):
    return checked(text, **changes).stdout.split("text: |")[1].split()


@pytest.mark.parametrize(
    "text",
    [
        "\ufeffPressure (cmH2O);Frequency (1/min);EDD (µm);ESD (µm)\r\n1;3,5;128;107\r\n3;10,25;271;NaN\r\n",
        "Vessel 4\n\nPressure\tFREQ\tEDD (mm)\tESD\n1\t3.5\t0.128\t107\n3\t10.25\t0.271\tNA\n".encode(
            "utf-16"
        ),
        ",p_in,pressure,frequency,edd,esd\n0,,1,3.5,128,107\n1,3,3,10.25,271\n",
        "step,pressure,beats,frequency,edd,esd,tone (%),amp_normalised (%)\n0,1,7,3.5,128,107,5,9\n1,3,20,10.25,271,,6,9",
    ],
)
def test_tables_as_people_save_them(text):
    done = checked(text)
    assert done.stdout == checked().stdout and done.stderr == ""


def test_the_resolved_fit_reads_back():
    text = "p_out,tone,edd,edd_sd,frequency,ef,passive\n4,0.1,200,2,5,0.5,210\n6,0.2,220,,7,0.4,\n"
    first = checked(text, noise={"frequency": "7 %", "ef": 0.05}).stdout
    assert (
        "passive: estimate" in first and "frequency: 7 %" in first and "scheme: implicit" in first
    )
    Path("again.yaml").write_text(first)
    assert lymphcl("check", "again.yaml", "--resolved").stdout == first


def test_derived_indexes_count_only_where_they_add_something():
    text = "pressure,frequency,edd,esd,amp,ef,fpf\n1,4,100,80,20,0.36,1.44\n"
    assert data_of(text)[0] == "step,p_in,p_out,frequency,edd,esd"
    assert data_of(text, noise={"amp": 1})[0].endswith("esd,amp")
    assert data_of(text + "2,5,100,,30,,\n")[1:] == ["0,1,1,4,100,80,", "1,2,2,5,100,,30"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CLEAN.replace("pressure", "presure"), "did you mean 'pressure'"),
        (CLEAN.replace("pressure", "level"), "repeats of one"),
        (CLEAN + ",4,130,108\n", "steps.csv:4: this row is left out"),
        ("p_e,frequency,edd,esd\n1,3,128,107\n,4,130,108\n", "steps.csv:3: this row gives no p_e"),
    ],
)
def test_what_is_guessed_is_said(text, words):
    assert words in checked(text).stderr


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "read as a recording"),
        ("pressure,width\n1,100\n", "no heading of"),
        ("pressure,edd\n", "has no data"),
        (CLEAN + "5,x,1,1\n", "steps.csv:4"),
        (CLEAN + "500,4,130,108\n", "p_in = 500"),
        (CLEAN + "5,4,0.13,108\n", "edd (mm)"),
        (CLEAN + "5,4,130,108,9\n", "no heading above it"),
        (CLEAN + "5,1e200,130,108\n", "far beyond"),
        (CLEAN + "1,3,128,107\n" * 499, "limit of 500 rows"),
        (CLEAN.replace("esd", "EDD"), "repeats column 3"),
        (CLEAN.replace("esd", "r0"), "'fit: vary:' is to find"),
        (CLEAN.replace("esd", "amp_sd"), "no column of its values"),
        (CLEAN.replace("esd", "esd (Pa)"), "Pa"),
        ("pressure,edd,edd_sd\n1,100,-2\n", "below 0"),
        ("pressure,frequency,edd,esd\n1,,,\n", "no measurement"),
        ("pressure,frequency,edd,esd\n,3,128,107\n", "set p_in and p_out"),
    ],
)
def test_bad_data(text, words):
    assert words in checked(text, status=2).stderr


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"vary": None}, "vary"),
        ({"vary": {"r0": {"uniform": [80, 20]}}}, "not below"),
        ({"vary": {"E_min": {"uniform": [2e5, 3e5]}}}, "contradicts itself"),
        ({"vary": {"p_in": {"uniform": [1, 2]}}}, "'fit: vary:' is to find"),
        ({"noise": {"ed": 2}}, "did you mean 'edd'"),
        ({"noise": {"edd": 0}}, "give an SD"),
        ({"noise": {"edd": "2 s"}}, "for a time"),
        ({"noise": 2}, "cannot suit every quantity"),
        ({"particles": 65}, "must be even"),
        ({"effective_draws": 1000}, "cannot give 1000"),
        ({"particles": 1000000}, "limit of 2000000"),
        ({"max_members": 10}, "one round"),
        ({"lymphangion": 1}, "lymphangion"),
        ({"sed": 1}, "did you mean 'seed'"),
    ],
)
def test_bad_keys(changes, words):
    said = checked(status=2, **changes).stderr
    assert words in said and (".yaml:1" in said or "steps.csv:1" in said)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("no.csv", "cannot read"),
        ({"file": "steps.csv", "settle": 3}, "for recordings"),
        ([], "one file"),
    ],
)
def test_bad_sources(data, words):
    checked()
    assert words in lymphcl("fit", write(problem(data)), status=2).stderr


def test_nothing_is_overwritten_or_silently_unused():
    checked()
    path = write(problem("steps.csv"))
    Path("old.h5").write_text("precious")
    assert "--force" in lymphcl("fit", path, "-o", "old.h5", status=2).stderr
    assert "no folder" in lymphcl("fit", path, "-o", "no/fit.h5", status=2).stderr
    assert "the fit varies r0" in lymphcl("fit", path, "--set", "r0=50", status=2).stderr
    assert "'lymphcl fit' does" in lymphcl("run", path, "-o", "old.h5", status=2).stderr
    assert Path("old.h5").read_text() == "precious" and not list(Path().glob("old.h5.*"))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("edd (mm),edd_sd", "0.128,0.004"),
        ("edd_sd,edd (mm)", "0.004,0.128"),
        ("edd (mm),edd_sd (um)", "0.128,4"),
        ("edd (mm),edd_sd", "0.128,4 um"),
        ("edd,edd_sd\n(cmH2O),(mm),", "0.128,0.004"),
    ],
)
def test_an_sd_with_no_unit_takes_its_columns(headings, cells):
    assert data_of(f"pressure,{headings}\n1,{cells}\n", noise=None) == data_of(
        "pressure,edd,edd_sd\n1,128,4\n", noise=None
    )


def test_an_sd_whose_unit_is_in_doubt():
    text = "pressure,edd,edd_sd\n1,0.128 mm,0.004\n"
    assert "write the SD's unit too" in checked(text, status=2, noise=None).stderr
    assert "is taken in um" in checked("pressure,edd (mm)\n1,0.128\n", noise={"edd": 0.004}).stderr


@pytest.mark.parametrize(
    ("sections", "name", "words"),
    [
        ({"parameters": {"r0.0": 50}}, "r0", "such as r0.0"),
        ({}, "M_rg", "no valve"),
        ({}, "g_gap", "no neighbour"),
        ({}, "wave_speed", "contraction: wave"),
        ({"vessel": {"contraction": False}}, "f_min", "no pacemakers"),
    ],
)
def test_a_varied_value_that_reaches_nothing_is_refused(sections, name, words):
    checked()
    ends = {"r0": [30, 70], "f_min": [2, 8]}.get(name, [0, 0.1])
    ensemble = problem("steps.csv", vary={name: {"uniform": ends}}) | sections
    said = lymphcl("fit", write(ensemble), status=2).stderr
    assert f"{name} is varied but has no effect" in said and words in said
