"""What a stored result is known by."""

import copy
import pickle
from dataclasses import asdict, replace

import pytest

from pipelines import digests
from pipelines.assets.build import STEPS
from pipelines.engine.tracing import watched
from pipelines.settings import Settings


@pytest.mark.parametrize(("name", "counts"), [("dsmcore/_jit.py", True), ("pipelines/report/data.py", False)])
def test_editing_the_source_of_a_calculation_changes_every_steps_code_version(monkeypatch, name, counts):
    before = [step.code_version for step in STEPS]
    monkeypatch.setitem(digests._SOURCES, name, "as it was on import")
    monkeypatch.setitem(digests._STATUS, name, (0, 0))
    assert {replace(step).code_version != old for step, old in zip(STEPS, before, strict=True)} == {counts}
    assert digests.edited_since_import() == [name]


@pytest.mark.parametrize("use", [Settings.as_dict, asdict, vars, repr, copy.copy, pickle.dumps, replace])
def test_any_use_of_the_settings_as_a_whole_reads_them_all(use):
    read = set()
    settings = watched(Settings(hsf_cap=3.0), read)
    assert settings.hsf_cap == 3
    assert read == {"hsf_cap"}
    use(settings)
    assert read == set(Settings().as_dict())
