"""`dsmcal show`, on made-up stub columns."""

import re
import shutil
import subprocess

import meshio
import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

from pipelines.simulate.run import simulate
from pipelines.workers import Workers


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    given = tmp_path_factory.mktemp("show") / "in.csv"
    given.write_text(
        "id,section,H_mm,B_mm,D_mm,t_mm,L_mm,ends,fy_MPa,hole_shape,hole_width_mm,ramberg_osgood_n,K_minor\n"
        "$\\stub$,lipped_c,100,50,15,1.2,250,fixed,300,circular,40,20,\n"
        "angle,plain_angle,50,50,,1.2,120,weak_axis_pinned,300,,,,\n"
        "solid,plain_c,30,15,,6,40,fixed,250,,,3,\n"
        "own_K,lipped_c,100,50,15,1.2,250,fixed,300,,,,0.8\n"
    )
    simulate(given, given.with_name("out"), Workers(1))
    return given.with_name("out")


def test_a_picture_shows_yielded_steel_and_the_id_as_text(folder, tmp_path, command):
    code, out, err = command("show", folder, "--id", "$\\stub$", "--out", tmp_path / "a.png", "--units", "us")
    assert (code, err) == (0, "")
    assert re.match(r"\$\\stub\$ fails at [\d.]+ kip, by local deformation", out)
    picture = imread(tmp_path / "a.png")
    shapes = picture[:, picture.shape[1] // 6 : picture.shape[1] * 3 // 5]
    assert (shapes[..., 0] > shapes[..., 2] + 0.3).mean() > 0.01


def test_an_independent_reader_opens_the_vtu(folder, tmp_path, command):
    """meshio reads it."""
    command("show", folder, "--id", "$\\stub$", "--out", tmp_path / "a.vtu")
    mesh, stored = meshio.read(tmp_path / "a.vtu"), pd.read_csv(folder / "results.csv").iloc[0]
    assert len(mesh.cells_dict["quad"]) == stored["mesh_elements"]
    assert np.ptp(mesh.points[:, 2]) == pytest.approx(250)
    assert mesh.field_data["load_kN_at_peak"] == pytest.approx(stored["P_u_kN"], rel=0.01)
    assert mesh.point_data["displacement_at_end"].shape == mesh.points.shape
    assert mesh.cell_data["plastic_strain_at_end"][0].max() > mesh.cell_data["plastic_strain_at_peak"][0].max() > 0


def test_the_collapse_deck_holds_the_imperfect_mesh_and_the_steel(folder, tmp_path, command):
    """meshio reads it. By definition fy is the stress at a plastic strain of 0.2 %."""
    command("show", folder, "--id", "$\\stub$", "--out", tmp_path / "a.inp")
    text = (tmp_path / "a.inp").read_text()
    curve = np.loadtxt(re.search(r"\*PLASTIC\n([^*]*)", text)[1].splitlines(), delimiter=",")
    assert np.interp(0.002, curve[:, 1], curve[:, 0]) == pytest.approx(300, rel=0.002)
    walls = text[text.index("*NODE,NSET=WALLS") : text.index("*SHELL")]
    (tmp_path / "walls.inp").write_text(walls)
    mesh = meshio.read(tmp_path / "walls.inp")
    assert len(mesh.cells_dict["quad8"]) == pd.read_csv(folder / "results.csv")["mesh_elements"][0]
    web = mesh.points[np.abs(mesh.points[:, 0] - mesh.points[:, 0].min()) < 2]
    assert np.ptp(web[:, 0]) > 0.34 * 1.2


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
def test_calculix_runs_the_elastic_deck_and_finds_our_load(folder, tmp_path, command):
    command("show", folder, "--id", "angle", "--out", tmp_path / "a.inp", "--elastic")
    subprocess.run(["ccx", "a"], cwd=tmp_path, check=True, capture_output=True)
    ours = re.search(r"load of ([\d.]+) kN", (tmp_path / "a.inp").read_text())[1]
    theirs = re.search(r"^ +1 +(\S+)$", (tmp_path / "a.dat").read_text(), re.MULTILINE)[1]
    assert float(ours) == pytest.approx(float(theirs), rel=0.03)


def test_a_column_that_gave_no_load_can_be_seen(folder, tmp_path, command):
    code, out, err = command("show", folder, "--id", "solid", "--out", tmp_path / "a.vtu")
    assert code == 0
    assert "gives no failure load" in out
    assert "still not falling" in err


def test_a_stored_load_that_is_not_found_again_is_named(folder, tmp_path, command):
    table = pd.read_csv(folder / "results.csv")
    table.assign(P_u_kN=table["P_u_kN"] / 2, solver_version=2).to_csv(tmp_path / "old.csv", index=False)
    _, _, err = command("show", tmp_path / "old.csv", "--id", "angle", "--out", tmp_path / "a.inp")
    assert "but the stored load is" in err
    assert "version 2" in err


@pytest.mark.parametrize(
    ("name", "file", "message"),
    [
        ("angel", "a.png", "did you mean angle"),
        ("own_K", "a.png", "K_minor is 0.8"),
        ("angle", "a.jpg", ".vtu or .inp"),
    ],
)
def test_what_cannot_be_shown_is_refused(folder, tmp_path, command, name, file, message):
    code, _, err = command("show", folder, "--id", name, "--out", tmp_path / file)
    assert code == 1
    assert message in err
    assert not (tmp_path / file).exists()
