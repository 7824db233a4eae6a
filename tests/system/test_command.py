"""The command line."""

import os
import pty
import subprocess
from pathlib import Path

import pytest
from harness import EXAMPLES, LYMPHCL, load, lymphcl, table, write

SHORT = {"run": {"t_end": 0.1}}


def test_help_version_and_lists():
    assert lymphcl("--version").stdout.startswith("lymphcl 0.")
    for command in ["run", "check", "devices", "parameters", "summary", "export", "plot"]:
        assert command in lymphcl("--help").stdout and "Usage" in lymphcl(command, "--help").stdout
    assert "(default)" in lymphcl("devices").stdout
    assert "47.7" in lymphcl("parameters").stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("", "Usage"),
        ("walk", "unknown command"),
        ("run", "a file is missing"),
        ("run nothing.yaml", "cannot read nothing.yaml"),
        ("run e.yaml --fast", "unknown option"),
        ("run e.yaml --set p_in", "NAME=VALUE"),
        ("run e.yaml --set E_mx=1", "did you mean 'E_max'?"),
        ("run e.yaml --set r0=1", "set r0=1: r0 = 1 um is outside its range"),
        ("run e.yaml --set p_out=5", "the grid design varies p_out"),
        ("run e.yaml --precision half", "choose one of fp32, fp64"),
        ("run e.yaml --device 99", "'lymphcl devices' lists them"),
        ("run e.yaml --team 64 --group 8", "lower --group or --team"),
    ],
)
def test_bad_usage(arguments, words):
    write({"design": {"grid": {"p_out": [4, 6]}}}).rename("e.yaml")
    assert words in lymphcl(*arguments.split(), status=2).stderr
    assert os.listdir() == ["e.yaml"]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_checks(path):
    done = lymphcl("check", path)
    assert "estimated time" in done.stdout and "k_Ca1" in done.stdout and done.stderr == ""


def test_a_run_reports_on_standard_error_and_never_overwrites():
    write(SHORT).rename("mine.yaml")
    done = lymphcl("run", "mine.yaml", "--set", "p_in=2.2 mmHg")
    assert (
        done.stdout == ""
        and "using device" in done.stderr
        and "1 no_cycle, 0 failed" in done.stderr
    )
    assert "\r" not in done.stderr and "q_mean" in done.stderr
    before = Path("mine.h5").read_bytes()
    assert (
        "--force" in lymphcl("run", "mine.yaml", status=2).stderr
        and Path("mine.h5").read_bytes() == before
    )
    assert (
        lymphcl("run", "mine.yaml", "--force", "--quiet").stderr == ""
        and Path("mine.h5").read_bytes() != before
    )


def test_exit_status_when_members_fail():
    some = write(SHORT | {"design": {"grid": {"p_out": [4, -2]}}})
    assert "1 failed by" in lymphcl("run", some, "-o", "a.h5").stderr
    lymphcl("run", some, "-o", "b.h5", "--strict", status=3)
    lymphcl("run", write(SHORT | {"parameters": {"p_out": -2}}), "-o", "c.h5", status=3)
    assert list(load("b.h5")["status"]) == [4, 5]


def test_a_terminal_gets_a_bar():
    ours, theirs = pty.openpty()
    ensemble = write({"run": {"stop": "time", "t_end": 2000}})
    with subprocess.Popen([LYMPHCL, "run", ensemble], stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while b"[##" not in shown:
            shown += os.read(ours, 1 << 16)
        process.terminate()
    shown += os.read(ours, 1 << 16)
    assert b"cell updates/s" in shown and b"\r\033[K" in shown[shown.rindex(b"[##") :]


def test_every_failure_says_what_to_change():
    members = {"p_in": [3, 0, 3], "p_out": [-2, -40, 4], "r0": [47.7, 47.7, 5], "mu": [1, 1, 50]}
    ensemble = SHORT | {"design": table(**members)}
    for message in (
        lymphcl("run", write(ensemble), "-o", "out.h5", "-q", status=3).stderr,
        lymphcl("summary", "out.h5").stdout,
    ):
        assert "lower p_e" in message and "lower run.min_step" in message
        assert "narrow the valve" in message


def test_numbers_in_options_are_decimal():
    path = write(SHORT | {"vessel": {"lymphangions": 11, "cells": 4}})
    lymphcl("run", path, "-o", "out.h5", "--batch", "010")
    assert lymphcl("export", "out.h5", "--lymphangion", "010").stdout.split("\n")[1][:5] == "0,10,"
    assert "whole number" in lymphcl("summary", "out.h5", "--top", "0x2", status=2).stderr
    assert "last member" in lymphcl("plot", "out.h5", "--member", "08", status=2).stderr


def test_an_empty_file_gets_a_warning():
    Path("empty.yaml").touch()
    assert "empty.yaml sets nothing" in lymphcl("check", "empty.yaml").stderr
