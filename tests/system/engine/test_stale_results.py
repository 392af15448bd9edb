"""No change may leave a run saying that nothing has changed, or publishing the strengths from before it."""

import shutil

import pytest

from pipelines.errors import UserError
from tests.support import hidden_inputs
from tests.support.engines import running
from tests.support.studies import study_in

pytestmark = pytest.mark.xdist_group("stale")

RULE = """
import os
import numpy as np
from dsmcore import Constant, design_method

@design_method("mine", citation="made up", scope="any", constants={{"a": Constant(1, low=0.5, high=1.5)}})
def mine(c, a):
    factor = float(os.environ["MADE_UP_FACTOR"])
    {}
"""


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    with study_in(tmp_path_factory.mktemp("stale")) as study:
        study.publish()
        yield study


@pytest.fixture
def study(tmp_path):
    with study_in(tmp_path) as study:
        yield study


def strengths(study):
    return study.read("predictions").query("method == 'mine'")["Pn_kN"].to_numpy()


@pytest.mark.parametrize("way", hidden_inputs.WAYS)
def test_a_factor_is_seen_however_the_method_reads_it(published, way):
    before = published.project.lake.snapshot().read("predictions").query("method == 'mine'")["Pn_kN"].to_numpy()
    assert published.is_up_to_date()
    published.factors[way](0.5)
    try:
        assert not published.is_up_to_date()
        assert strengths(published) == pytest.approx(before / 2)
    finally:
        published.factors[way](1)


def test_the_folder_that_a_run_starts_from_changes_nothing(published, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert published.is_up_to_date()


def test_the_methods_helpers_were_compiled(published):
    """Only then would Python read them without opening their source."""
    assert len(list((published.folder / "__pycache__").glob("*.pyc"))) == 3


@pytest.mark.parametrize(
    "formula",
    ["return c.Py * (1 + (a - 1) * factor) / 2", "return a * c.Py * np.where(c.t < 1.5, factor, 1) / 2"],
    ids=["other constants", "varied columns"],
)
def test_a_factor_is_seen_that_leaves_the_declared_strengths_alone(study, formula):
    def fingerprints():
        with running(study.project) as engine:
            return engine.read("predictions")["Pn_kN"], engine.fingerprints

    (study.folder / "mine.py").write_text(RULE.format(formula))
    Pn, before = fingerprints()
    study.factors["environment"](0.5)
    same_Pn, after = fingerprints()
    assert same_Pn.equals(Pn)
    assert after != before


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("return np.random.uniform(0.5, 0.6) * c.Py", "gave other strengths for the same columns"),
        ("c.Py.flags.writeable = True; c.Py[:] /= 2; return c.Py", "method mine failed.*WRITEABLE"),
    ],
    ids=["random", "edits its input"],
)
def test_a_method_that_cannot_be_trusted_stops_the_run(study, formula, message):
    (study.folder / "mine.py").write_text(RULE.format(formula))
    with pytest.raises(UserError, match=message):
        strengths(study)


def test_a_table_that_is_edited_during_a_run_stops_it(study):
    table = study.raw / "a" / "columns.csv"
    with running(study.project) as engine, pytest.raises(UserError, match="changed during the run"):
        table.write_text(table.read_text() + "\n")
        engine.read("methods")


def draw(path, flange):
    import ezdxf

    drawing = ezdxf.new()
    drawing.modelspace().add_lwpolyline([(flange, 0), (0, 0), (0, 100), (flange, 100)])
    drawing.saveas(path)


def test_a_section_file_is_seen_when_it_arrives_and_when_its_table_moves(study):
    """A drawing with flanges of B has an area of (100 + 2·B)·t."""
    first, second = study.folder / "rev1", study.folder / "rev2"
    shutil.copytree(study.raw, first / "lab")
    rows = "id,section_file,section_file_unit,t_mm,L_mm,ends,fy_MPa,outline_mm\n"
    rows += "drawn,../c.dxf,mm,1.5,900,fixed,350,\ntyped,,,1.5,900,fixed,350,50 0; 0 0; 0 100; 50 100\n"
    (first / "lab" / "drawn.csv").write_text(rows)
    study.set(raw="rev1/lab")
    assert study.read("rejects")["id"].tolist() == ["drawn"]
    draw(first / "c.dxf", flange=50)
    assert study.publish().read("rejects").empty
    assert study.is_up_to_date()

    shutil.copytree(first, second)
    draw(second / "c.dxf", flange=40)
    study.set(raw="rev2/lab")
    assert not study.is_up_to_date()
    assert study.read("buckling").query("id == 'drawn'")["A_mm2"].tolist() == pytest.approx([180 * 1.5])
