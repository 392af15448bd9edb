"""Custom sections in a table: typed outlines, and made-up models and drawings beside it."""

import re

import ezdxf
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipelines.columns import column_of, points_of
from pipelines.ingest.raw_table.numbers import read_points, text_of_points
from pipelines.ingest.reader import read_path
from pipelines.stages.buckling import elastic_loads
from tests.support import ROOT
from tests.support.tables.saved import warnings

POINTS = ((50, 12), (50, 0), (0, 0), (0, 100), (50, 100), (50, 88))
CUSTOM = {"section": "custom", "H_mm": "", "B_mm": "", "D_mm": "", "P_u_kN": 60}
TYPED = CUSTOM | {"outline_mm": text_of_points(POINTS)}


def test_a_template_written_as_an_outline_has_the_templates_loads(files):
    hole = {"hole_shape": "circular", "hole_width_mm": 30, "hole_wall": 3}
    template = {"H_mm": 100, "B_mm": 50, "D_mm": 12, "dimensions": "centreline", "P_u_kN": 61}
    read = files.rows(TYPED | hole, template | hole)
    assert column_of(read.specimens.iloc[0]).shape.outline == POINTS
    assert not warnings(read)
    custom, drawn = elastic_loads(read.specimens).filter(regex="^P(y|yn|cr[lde](_h)?)_kN$").to_numpy()
    assert len(custom) == 8
    assert custom == pytest.approx(drawn, rel=1e-6)


@pytest.mark.parametrize("text", ["1.5 2; 3 -4", "1,5 2; 3 −4;", "1.5,2; 3, -4", "[(1.5, 2), (3, -4)]", "1.5 2\n3 -4"])
def test_ways_to_write_points(text):
    assert read_points(text, 25.4) == "38.1 50.8; 76.2 -101.6"


@given(st.text("0123456789 ,;.-e()[]\n", max_size=30))
def test_any_text_is_points_that_read_back_or_is_none(text):
    read = read_points(text, 1)
    assert not read or text_of_points(points_of(read)) == read


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"outline_mm": "50 12 50 0 0 0"}, "must list the points"),
        ({"outline_mm": ""}, "needed"),
        ({"outline_mm": "0 0; 50 0; 50 50; 0 50; 0 0"}, "closed"),
        ({"section": "lipped_c", "H_mm": 100, "B_mm": 50, "D_mm": 12}, "a lipped_c has no outline"),
    ],
)
def test_a_faulty_outline_rejects_its_row(files, change, why):
    (reason,) = files.rows(TYPED, TYPED | change).rejects["reason"]
    assert "row 3, column 'outline_mm'" in reason
    assert why in reason


def test_the_manuals_outline_is_read(files):
    page = (ROOT / "docs" / "guide/your-data.md").read_text(encoding="utf-8")
    read = files.read(re.search(r"```csv\n(id,outline_mm.*?)```", page, re.DOTALL)[1])
    assert read.specimens["section"].tolist() == ["custom"]
    assert not warnings(read)


def test_an_outline_needs_no_section_and_groups_simulations(files):
    other = {"outline_mm": text_of_points(POINTS[1:-1]), "P_u_kN": 30}
    read = files.rows(TYPED, TYPED | {"L_mm": 900}, TYPED | other, without=["section"], values=["kind=fe"])
    first, second, third = read.specimens["group"]
    assert set(read.specimens["section"]) == {"custom"}
    assert first == second != third


def test_a_drawing_is_found_from_the_tables_folder_and_enters_the_hash(files):
    row = CUSTOM | {"section_file": "shapes\\c.dxf", "section_file_unit": "in", "t_mm": 3}
    path = files.save(files.text(row, row | {"section_file": "gone.dxf"}), toml="")
    (path.parent / "shapes").mkdir()
    hashes = set()
    for scale in (0.1, 0.05):
        drawing = ezdxf.new(units=1)
        drawing.modelspace().add_lwpolyline([(x * scale, y * scale) for x, y in POINTS])
        drawing.saveas(path.parent / "shapes" / "c.dxf")
        read = read_path(path)
        hashes.add(read.datasets["sha256"][0])
    assert len(hashes) == 2
    assert points_of(read.specimens["outline_mm"][0])[3] == pytest.approx((0, 127))
    assert read.rejects[["field", "cell"]].to_numpy().tolist() == [["section_file", "gone.dxf"]]


def test_the_reader_reports_the_section_files_that_it_looked_for(files):
    """Also a missing one whose column is set aside, so that a run notices when the file arrives."""
    path = files.save(files.text({"section": "custom", "section_file": "cad/absent.dxf"}, {}))
    assert read_path(path).section_files == {str(path.parent / "cad" / "absent.dxf"): None}
