import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipelines.ingest.datasets.discovery import discover
from pipelines.ingest.reader import ingest
from pipelines.report.sections.figure import file_stem, save_section_plots, section_figure
from pipelines.stages.buckling import elastic_loads

MADE_UP = r"""id,section,H_mm,B_mm,D_mm,t_mm,L_mm,ends,fy_MPa,hole_shape,hole_width_mm
../C $\x$,lipped_c,100,50,12,1.5,900,fixed,350,circular,30
longer,lipped_c,100,50,12,1.5,1800,fixed,350,,
angle,plain_angle,50,50,,2,900,fixed,350,,
"""


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    path = tmp_path_factory.mktemp("plots") / "made_up.csv"
    path.write_text(MADE_UP)
    specimens = ingest(discover(path)).specimens
    return specimens, elastic_loads(specimens)


def test_one_picture_for_each_section(solved, tmp_path):
    steps = []
    saved = save_section_plots(*solved, tmp_path / "plots", lambda *step: steps.append(step))
    assert saved == [tmp_path / "plots" / "C_x.png", tmp_path / "plots" / "angle.png"]
    assert all(path.read_bytes().startswith(b"\x89PNG") for path in saved)
    assert steps == [(1, 2), (2, 2)]


def test_the_tables_loads_are_marked_and_lie_on_the_curve(solved):
    specimens, buckling = solved
    curve, local, distortional, *_ = section_figure(specimens.merge(buckling).head(2)).axes[0].lines
    row = buckling.iloc[0]
    for mark, length, load in ((local, row.Lcrl_mm, row.Pcrl_kN), (distortional, row.Lcrd_mm, row.Pcrd_signature_kN)):
        assert mark.get_xydata().tolist() == [[length, load]]
        assert np.interp(length, *curve.get_data()) == pytest.approx(load, rel=0.002)


def test_the_shares_pass_from_local_through_distortional_to_global(solved):
    """Theory: a lipped channel buckles locally at its first minimum, distorts at its second, and bends when long."""
    specimens, buckling = solved
    bands = section_figure(specimens.merge(buckling).head(1)).axes[-1].collections
    lengths = (buckling["Lcrl_mm"][0], buckling["Lcrd_mm"][0], 9000)
    for band, length in zip(bands, lengths, strict=True):
        covered = [band.get_paths()[0].contains_point((length, share)) for share in range(1, 100)]
        assert sum(covered) > 60
    assert [band.get_label() for band in bands] == ["local", "distortional", "global"]


@given(st.lists(st.text() | st.sampled_from(["a", "A", "a_2", "CON", "..", "a/b", "柱" * 300])))
def test_file_names_are_safe_and_distinct(names):
    taken = set()
    stems = [file_stem(name, taken) for name in names]
    assert len({stem.casefold() for stem in stems}) == len(names)
    for stem in stems:
        assert 0 < len(stem.encode()) < 250
        assert stem.upper() != "CON"
        assert not set(stem) & set('/\\:*?"<>|. \0')


def figure_of(tmp_path, text):
    (tmp_path / "one.csv").write_text(text)
    specimens = ingest(discover(tmp_path / "one.csv")).specimens
    rows = specimens.merge(elastic_loads(specimens))
    return rows.iloc[0], section_figure(rows)


def motion(axes):
    """Of each strip's first node, from the faint section to the coloured mode."""
    before, after = (np.array(lines.get_segments())[:, 0] for lines in axes.collections)
    return before, after - before


def test_the_picture_shows_the_members_own_global_mode_and_every_load_that_the_methods_take(tmp_path):
    header = "id,section,H_mm,B_mm,D_mm,t_mm,L_mm,ends,fy_MPa,hole_shape,hole_width_mm\n"
    row, figure = figure_of(tmp_path, header + "C,lipped_c,140,60,14,1.4,1300,fixed,350,circular,50")
    marks = [line.get_xydata().tolist() for line in figure.axes[0].lines]
    for load in ("Pcrd", "Pcrd_h", "Pcre", "Pcre_h"):
        assert [[1300, row[f"{load}_kN"]]] in marks
    assert [[row.Lcrl_mm, row.Pcrl_h_kN]] in marks
    assert row.global_mode == "flexural_torsional"
    # Timoshenko and Gere, chapter 5: the section turns about a point on its axis, beyond the shear centre.
    nodes, moved = motion(figure.axes[4])
    turn, at_web = np.polyfit(nodes[:, 0], moved[:, 1], 1)
    assert moved[:, 0] == pytest.approx(-turn * (nodes[:, 1] - 69.3), abs=1e-6)
    assert -at_web / turn < -25


def test_a_hats_distortional_load_lies_on_its_own_branch_and_its_mode_is_symmetric(tmp_path):
    header = "id,section,H_mm,B_mm,D_mm,t_mm,L_mm,ends,fy_MPa,braced\n"
    row, figure = figure_of(tmp_path, header + "H,hat,100,60,30,1.5,2000,fixed,350,true")
    curve, branch = (np.interp(row.Lcrd_mm, *line.get_data()) for line in figure.axes[0].lines[:2])
    assert branch == pytest.approx(row.Pcrd_signature_kN, rel=0.002)
    assert curve < 0.7 * branch
    moved = motion(figure.axes[3])[1][1:]
    assert moved == pytest.approx(moved[::-1] * [1, -1], abs=1e-3)
    assert len(figure.axes[4].collections) == 1
