"""Which lines of a made-up drawing are the section. The expected outline is the one that was drawn."""

import math

import numpy as np
import pandas as pd
import pytest
import shapely

from dsmcore import SectionError
from pipelines.ingest.formats.section_files import read_section_file
from pipelines.ingest.reader import read_frame
from tests.support.drawings import CHANNEL, add_contour, add_lines, saved
from tests.support.tables.saved import said

LEADER = [(90, 30), (120, 60), (170, 60)]
SHARP_CONTOUR = shapely.LineString(CHANNEL).buffer(1, cap_style="flat", join_style="mitre").exterior.coords


def lips_as_lines_behind_a_mirrored_polyline(space):
    space.add_lwpolyline([(-x, y) for x, y in CHANNEL[1:-1]], dxfattribs={"extrusion": (0, 0, -1)})
    space.add_line(*CHANNEL[:2])
    space.add_spline([CHANNEL[-1], (60, 110), CHANNEL[-2]])


def lines_with_small_gaps_and_a_copy(space):
    add_lines(space, CHANNEL[:3])
    add_lines(space, [(0.004, 0.003), *CHANNEL[3:]])
    add_lines(space, CHANNEL[2:0:-1])


def on_a_sheet_with_axes_and_text(space):
    space.add_lwpolyline(CHANNEL)
    space.add_lwpolyline([(-90, -90), (300, -90), (300, 200), (-90, 200)], close=True)
    add_lines(space, [(200, -90), (200, -50), (300, -50)])
    space.add_line((-20, 60), (80, 60))
    space.add_line((18, -20), (18, 140))
    space.add_circle((100, 100), 5)
    space.add_text("Made up")


def in_the_xz_plane(space):
    space.add_polyline3d([(x, 7, y) for x, y in CHANNEL])


@pytest.mark.parametrize(
    "draw",
    [
        lips_as_lines_behind_a_mirrored_polyline,
        lines_with_small_gaps_and_a_copy,
        on_a_sheet_with_axes_and_text,
        in_the_xz_plane,
    ],
)
def test_a_centreline_is_read_whole(tmp_path, draw):
    found = read_section_file(saved(tmp_path, draw))
    assert np.hypot(*np.diff(found.outline, axis=0).T) == pytest.approx([16, 60, 120, 60, 16])


def test_a_sharp_contour_gives_its_folds_and_thickness(tmp_path):
    found = read_section_file(saved(tmp_path, lambda space: add_lines(space, SHARP_CONTOUR)))
    assert np.array(sorted(np.round(found.outline, 6).tolist())) == pytest.approx(np.array(sorted(CHANNEL)))
    assert found.t == 2


@pytest.mark.parametrize(("radius", "round_edges"), [(1, False), (4, True)])
def test_a_contour_with_sharp_inner_corners_or_round_edges_keeps_its_area(tmp_path, radius, round_edges):
    found = read_section_file(saved(tmp_path, lambda space: add_contour(space, CHANNEL, 2, radius, round_edges)))
    area = 2 * (272 - 4 * radius * (2 - math.pi / 2)) + (math.pi if round_edges else 0)
    assert shapely.LineString(found.outline).length * found.t == pytest.approx(area, rel=1e-3)


def in_a_block_beside_a_leader(space):
    space.doc.blocks.new("C120").add_lwpolyline(CHANNEL)
    space.add_blockref("C120", (0, 0), dxfattribs={"layer": "Steel"})
    space.add_lwpolyline(LEADER)


@pytest.mark.parametrize("part", ["figure 1", "steel", "C120"])
def test_of_two_figures_the_user_chooses_one(tmp_path, part):
    path = saved(tmp_path, in_a_block_beside_a_leader)
    with pytest.raises(SectionError, match=r"figure 1 is an open line, 60 by 120.*'C120'; figure 2.*section_file_part"):
        read_section_file(path)
    found = read_section_file(path, part=part)
    assert (list(found.outline), found.warnings) == (CHANNEL, ())


def test_a_line_that_touches_the_section_is_never_dropped_quietly(tmp_path):
    def draw(space):
        add_lines(space, CHANNEL, layer="Steel")
        space.add_line((0, 60), (25, 60))

    with pytest.raises(SectionError, match=r"branch or cross at \(0, 60\)"):
        read_section_file(saved(tmp_path, draw))
    assert "a LINE from (0, 60)" in read_section_file(saved(tmp_path, draw), part="Steel").warnings[0]


I_SECTION = shapely.box(0, 0, 80, 120) - shapely.box(0, 3, 38.5, 117) - shapely.box(41.5, 3, 80, 117)
THICK_WEB = shapely.Polygon(SHARP_CONTOUR) | shapely.box(0, 0, 2, 120)
TUBE = [shapely.box(-k, -k, 40 + k, 40 + k).exterior.coords for k in (0, 2)]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([CHANNEL[1:], [(60, 0.4), (60, 16)]], r"gap of 0.4 between the section's end at \(60, 0\)"),
        ([[*SHARP_CONTOUR[:-1], np.add(SHARP_CONTOUR[-1], 0.2)]], "contour with a gap"),
        ([I_SECTION.exterior.coords], "4 free edges"),
        ([THICK_WEB.exterior.coords], "from 2 to 3 thick"),
        (TUBE, "solid or hollow"),
        ([*TUBE, LEADER], "which figure"),
        ([[(0, 0, 0), (50, 0, 9), (50, 50, 0), (0, 50, 30)]], "not in one plane"),
    ],
)
def test_what_is_no_open_sheet_of_one_thickness_is_refused(tmp_path, lines, message):
    with pytest.raises(SectionError, match=message):
        read_section_file(saved(tmp_path, lambda space: [add_lines(space, points) for points in lines]))


def test_a_leader_beside_a_hatch_is_not_taken_for_the_section(tmp_path):
    def draw(space):
        space.add_hatch().paths.add_polyline_path(SHARP_CONTOUR)
        space.add_lwpolyline(LEADER)

    with pytest.raises(SectionError, match="1 HATCH"):
        read_section_file(saved(tmp_path, draw))


def test_a_header_gives_any_unit_that_makes_a_likely_size(tmp_path):
    def draw(space):
        space.add_lwpolyline(np.divide(CHANNEL, 10))

    assert np.array(read_section_file(saved(tmp_path, draw, units=5)).outline) == pytest.approx(np.array(CHANNEL))
    with pytest.raises(SectionError, match=r"in m by its header.*give section_file_unit"):
        read_section_file(saved(tmp_path, draw, units=6))


def test_a_row_takes_its_thickness_and_its_bends_from_a_contour(tmp_path):
    path = saved(tmp_path, lambda space: add_contour(space, CHANNEL, 1.6, 3))
    row = {"section_file": str(path), "L_mm": 900, "ends": "fixed", "fy_MPa": 350}
    read = read_frame(pd.DataFrame([row]))
    assert read.specimens["t_mm"][0] == pytest.approx(1.6)
    assert not any("taken as sharp" in text for text in said(read, "assumed"))
