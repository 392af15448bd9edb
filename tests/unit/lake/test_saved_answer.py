"""A saved answer is given back only whole, and only for the snapshot and the code that it came from."""

import pytest

from pipelines.lake import saved_answer as module
from pipelines.lake.layout import Lake
from pipelines.lake.saved_answer import save_answer, saved_answer
from tests.support.made_up_snapshots import publish_figures


@pytest.fixture
def lake(tmp_path):
    lake = Lake(tmp_path / "lake")
    save_answer(lake, publish_figures(lake, 0.85), "φ = 0.85")  # no run has made the folder of stored results yet
    assert saved_answer(lake, lake.snapshot()) is None
    lake.pieces.mkdir()
    save_answer(lake, lake.snapshot(), "φ = 0.85")
    assert saved_answer(lake, lake.snapshot()) == "φ = 0.85"
    return lake


def test_it_is_not_given_for_a_later_snapshot(lake):
    assert saved_answer(lake, publish_figures(lake, 0.85)) is None


def test_it_is_not_given_by_other_code(lake, monkeypatch):
    monkeypatch.setattr(module, "source_digests", dict)
    assert saved_answer(lake, lake.snapshot()) is None


@pytest.mark.parametrize(("old", "new"), [("0.85", "0.95"), ('"]', ""), ("[", "[1, ")])
def test_it_is_not_given_once_it_is_damaged(lake, old, new):
    file = lake.pieces / "answer.json"
    file.write_text(file.read_text().replace(old, new))
    assert saved_answer(lake, lake.snapshot()) is None
