import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipelines.ingest.datasets import discover
from pipelines.ingest.reader import ingest
from pipelines.report.section_plot import file_stem, save_section_plots, section_figure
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
    curve, local, distortional, _ = section_figure(specimens.merge(buckling).head(2)).axes[0].lines
    row = buckling.iloc[0]
    for mark, length, load in ((local, row.Lcrl_mm, row.Pcrl_kN), (distortional, row.Lcrd_mm, row.Pcrd_signature_kN)):
        assert mark.get_xydata().tolist() == [[length, load]]
        assert np.interp(length, *curve.get_data()) == pytest.approx(load, rel=0.002)


@given(st.lists(st.text() | st.sampled_from(["a", "A", "a_2", "CON", "..", "a/b", "柱" * 300])))
def test_file_names_are_safe_and_distinct(names):
    taken = set()
    stems = [file_stem(name, taken) for name in names]
    assert len({stem.casefold() for stem in stems}) == len(names)
    for stem in stems:
        assert 0 < len(stem.encode()) < 250 and stem.upper() != "CON" and not set(stem) & set('/\\:*?"<>|. \0')
