"""CUFSM models and DXF drawings, made up here. Each holds a template's section, whose geometry is the expected one."""

import math
import os
import zlib

import ezdxf
import numpy as np
import pytest
import scipy.io

from dsmcore import SectionError, Shape
from dsmcore.sections.mesh import mesh
from dsmcore.sections.templates import outline
from pipelines.ingest.formats.section_files import read_section_file

CHANNEL = outline(Shape(section="lipped_c", H=100, B=50, D=15, t=2, R=5, dimensions="centreline"))
QUARTER = -math.tan(math.pi / 8)
POLYLINE = [(50, 15, 0), (50, 4, QUARTER), (46, 0, 0), (4, 0, QUARTER), (0, 4, 0)]
POLYLINE += [(0, 96, QUARTER), (4, 100, 0), (46, 100, QUARTER), (50, 96, 0), (50, 85, 0)]
FUZZ_CASES = int(os.environ.get("FUZZ_CASES", 150))


def tables():
    """In inches and ksi."""
    points = mesh(CHANNEL, 2).section.nodes / 25.4
    return {
        "prop": np.array([[100, 29500, 29500, 0.3, 0.3, 11346.15]]),
        "node": np.array([[k, x, z, 1, 1, 1, 1, 50] for k, (x, z) in enumerate(points, start=1)]),
        "elem": np.array([[k, k, k + 1, 2 / 25.4, 100] for k in range(1, len(points))]),
        "springs": np.zeros((1, 1), np.uint8),
        "constraints": np.zeros((0, 0)),
        "GBTcon": {"glob": 0},
        "BC": "S-S",
    }


def model(folder, variables, **options):
    scipy.io.savemat(folder / "model.mat", variables, **options)
    return folder / "model.mat"


def drawing(folder, draw=lambda space: None, units=4, version="R2010", fmt="asc", **style):
    document = ezdxf.new(version, units=units)
    space = document.modelspace()
    (space.add_polyline2d if version == "R12" else space.add_lwpolyline)(POLYLINE, format="xyb", **style)
    draw(space)
    document.saveas(folder / "section.dxf", fmt=fmt)
    return folder / "section.dxf"


def assert_is_the_channel(found):
    drawn = outline(Shape(section="custom", t=2, outline=found.outline))
    assert np.array(drawn.points) == pytest.approx(np.array(CHANNEL.points), abs=1e-6)
    assert drawn.radii(drawn.walls[2]) == pytest.approx((4, 4))


@pytest.mark.parametrize("compressed", [False, True])
def test_a_model_gives_its_centreline_whatever_the_order_of_its_rows(tmp_path, compressed):
    variables, rng = tables(), np.random.default_rng(0)
    variables["node"][1:] = rng.permutation(variables["node"][1:])
    variables["elem"] = rng.permutation(variables["elem"])
    variables["elem"][::2, 1:3] = variables["elem"][::2, 2:0:-1]
    found = read_section_file(model(tmp_path, variables, do_compression=compressed), "in")
    assert_is_the_channel(found)
    assert found.t == pytest.approx(2)


def test_a_models_unit_is_never_guessed(tmp_path):
    with pytest.raises(SectionError, match="suggests in") as error:
        read_section_file(path := model(tmp_path, tables()))
    assert error.value.field == "section_file_unit"
    assert "though it looks to be" in read_section_file(path, "mm").notes[-1]


@pytest.mark.parametrize(
    ("name", "place", "value", "message"),
    [
        ("springs", (0, 0), 3, "has springs"),
        ("node", (4, 3), 0, "holds node 5"),
        ("node", (4, 7), -50, "stresses from -50 to 50"),
        ("node", (4, 1), np.nan, "no finite number"),
        ("node", (4, 0), 1, "the same number"),
        ("elem", (4, 3), 0.1, "thicknesses from"),
        ("elem", (slice(None), 3), 0, "t is 0"),
        ("elem", (4, 4), 7, "does not define"),
        ("elem", (4, 2), 99, "does not join"),
        ("elem", (0, 2), 5, "branches at node 5"),
        ("elem", (0, 1), 27, "closed cell"),
        ("prop", (0, 2), 10_000, "orthotropic"),
    ],
)
def test_a_model_that_cannot_be_honoured_is_refused(tmp_path, name, place, value, message):
    variables = tables()
    variables[name][place] = value
    with pytest.raises(SectionError, match=message):
        read_section_file(model(tmp_path, variables), "in")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"constraints": np.array([[1, 1, 1.0, 9, 1]])}, "has constraints"),
        ({"elem": np.delete(tables()["elem"], 9, axis=0)}, "several pieces"),
        ({"node": np.ones((3, 3))}, "no CUFSM model"),
        ({"node": "text"}, "no table of real numbers"),
        ({"node": np.ones((501, 8))}, "limit is 500"),
        ({"node": np.zeros((100_000, 8))}, "over 1,000,000 bytes"),
    ],
)
def test_a_model_of_another_form_or_size_is_refused(tmp_path, changes, message):
    with pytest.raises(SectionError, match=message):
        read_section_file(model(tmp_path, tables() | changes, do_compression=True), "in")


@pytest.mark.parametrize("options", [{}, {"fmt": "bin"}, {"version": "R12", "units": 0}])
def test_a_polylines_arcs_are_its_bends(tmp_path, options):
    found = read_section_file(drawing(tmp_path, **options), "mm")
    assert_is_the_channel(found)
    assert (found.t, found.notes) == (None, ())


def test_a_drawing_gives_its_unit_and_its_width_and_says_what_it_leaves(tmp_path):
    path = drawing(tmp_path, lambda space: space.add_line((-9, 50), (60, 50)), 1, dxfattribs={"const_width": 2})
    found = read_section_file(path)
    assert (found.t, found.outline[0]) == (50.8, (1270, 381))
    assert "left out: 1 LINE" in found.notes[0]
    assert "as its header says" in found.notes[1]
    with pytest.raises(SectionError, match="give section_file_unit"):
        read_section_file(drawing(tmp_path, units=0))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"close": True}, "solid or hollow"),
        ({"draw": lambda space: space.delete_all_entities()}, "no lines"),
        ({"draw": lambda space: space[0].append_points([(k, -9 - k % 2) for k in range(500)])}, "over 500 points"),
        ({"draw": lambda space: space[0].append_points([(40, 85, 1, 2), (30, 85)])}, "widths from 0 to 2"),
    ],
)
def test_a_drawing_that_is_no_single_open_line_is_refused(tmp_path, options, message):
    with pytest.raises(SectionError, match=message):
        read_section_file(drawing(tmp_path, **options), "mm")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.dwg", b"AC1032", "neither"),
        ("a.mat", b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM", "-v7"),
        ("a.dxf", b"not a drawing", "damaged"),
        ("a.dxf", bytes(5_000_001), "over 5 MB"),
        ("a.mat", None, "is not a file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_kind_of_file_is_refused(tmp_path, name, content, message):
    if content:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(SectionError, match=message):
        read_section_file(tmp_path / name, "mm")


def damaged(content, rng, first=0):
    """With a few bytes changed, often near the start, and at times with a stretch cut out."""
    content = bytearray(content)
    for _ in range(rng.integers(1, 4)):
        at = first + int((len(content) - first) * rng.random() ** rng.choice([1, 4]))
        content[at] = rng.choice([0, 255, rng.integers(256), rng.integers(20), *b"-9e\n"])
    if rng.random() < 0.2:
        at = rng.integers(first, len(content))
        del content[at : at + rng.integers(1, 400)]
    return bytes(content)


@pytest.mark.parametrize("kind", ["model", "compressed model", "drawing", "old drawing", "binary drawing"])
def test_a_damaged_file_is_read_or_refused(tmp_path, kind):
    """FUZZ_CASES in the environment asks for a longer run."""
    options = {"old drawing": {"version": "R12", "units": 0}, "binary drawing": {"fmt": "bin"}}.get(kind, {})
    path = model(tmp_path, tables()) if "model" in kind else drawing(tmp_path, **options)
    sound, rng, refused = path.read_bytes(), np.random.default_rng(len(kind)), 0
    end_of_prop = 136 + int.from_bytes(sound[132:136], "little")
    for _ in range(FUZZ_CASES if "model" in kind else FUZZ_CASES // 5):
        if kind == "compressed model":
            packed = zlib.compress(damaged(sound[128:end_of_prop], rng))
            path.write_bytes(sound[:128] + np.uint32([15, len(packed)]).tobytes() + packed + sound[end_of_prop:])
        else:
            path.write_bytes(damaged(sound, rng, max(sound.find(b"ENTITIES"), 0) * (rng.random() < 0.6)))
        try:
            found = read_section_file(path, "mm")
            outline(Shape(section="custom", t=found.t or 2, outline=found.outline))
        except SectionError as error:
            assert error.field in ("section_file", "outline")
            refused += 1
    assert refused
