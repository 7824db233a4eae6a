import importlib
import sys

import pytest

pytest.register_assert_rewrite("harness")
sys.path.insert(0, str(importlib.import_module("harness").PACKAGE))


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
