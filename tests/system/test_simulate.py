"""`dsmcal simulate`, on made-up stub columns."""

import json
import subprocess
from dataclasses import replace

import pandas as pd
import pytest
from filelock import FileLock

from dsmcore.collapse.analysis import collapse_analysis
from pipelines.errors import UserError
from pipelines.ingest.datasets.overrides import DatasetOverrides
from pipelines.ingest.reader import read_path
from pipelines.simulate import jobs
from pipelines.simulate.run import simulate
from pipelines.workers import Workers
from tests.released.archives import unpack
from tests.support import BIN, eventually

HEADER = "id,section,H_mm,B_mm,D_mm,t_mm,L_mm,ends,fy_MPa,hole_shape,hole_width_mm"
ALONE = Workers(1)


def table(path, rows=2, header="", cells=""):
    lines = [f"S{k},lipped_c,100,50,15,1.2,250,fixed,{300 + k},{'circular,40' if k % 2 else ','}" for k in range(rows)]
    path.write_text("\n".join([HEADER + header, *(line + cells for line in lines)]) + "\n")
    return path


def test_the_output_is_a_data_set_that_simulates_to_the_same_loads(tmp_path):
    said = []
    given = table(tmp_path / "in.csv", 2, ",P_u_kN,ratio_mine,remark", ",55,1.1,mine")
    simulate(given, tmp_path / "first", ALONE, inform=said.append)
    read = read_path(tmp_path / "first")
    rows = read.specimens
    assert list(rows["kind"]) == ["fe", "fe"]
    assert list(rows["mode"]) == ["L", "L"]
    assert list(rows["remark"]) == ["mine"] * 2
    assert 55 != rows["P_u_kN"][0] > rows["P_u_kN"][1]
    assert "ratio_mine" not in rows
    assert rows.loc[0, ["imperfection_local_mm", "imperfection_global_mm"]].tolist() == [0.408, 0.25]
    assert read.rejects.empty
    assert "warning" not in set(read.notices["level"])
    assert any("elastic-perfectly plastic" in line for line in said)

    assert simulate(tmp_path / "first", tmp_path / "second", ALONE).computed == 2
    first, second = (pd.read_csv(tmp_path / name / "results.csv") for name in ("first", "second"))
    pd.testing.assert_frame_equal(first, second, check_like=True)


def test_a_test_load_is_kept_and_compared_and_its_programme_is_not_credited(tmp_path, command):
    given = table(tmp_path / "in.csv", 3, ",source,P_test_kN", ",Lab A,70")
    given.write_text(given.read_text().removesuffix("70\n") + "\n")
    code, out, _ = command("simulate", given, "--out", tmp_path / "out", "--workers", 1)
    read = read_path(tmp_path / "out")
    rows, ratios = read.specimens, 70 / read.specimens["P_u_kN"][:2]
    assert code == 0
    assert f"mean {ratios.mean():.3f}, COV {ratios.std() / ratios.mean():.3f}, n = 2" in out
    assert rows["P_measured_kN"].fillna(0).tolist() == [70, 70, 0]
    assert rows["test_over_fe"][:2].tolist() == pytest.approx(ratios.tolist(), abs=1e-4)
    assert set(rows["measured_by"]) == {"Lab A"}
    assert set(rows["source"]) == {"dsmcal simulate"}
    assert "warning" not in set(read.notices["level"])


def test_a_folder_declares_our_models_error_only_while_its_rows_follow_our_protocol(tmp_path):
    out, said = tmp_path / "out", []

    def declared_with(header, cells):
        simulate(table(tmp_path / "in.csv", 1, header, cells), out, ALONE, inform=said.append)
        return read_path(out).datasets["model_error"].fillna("none").item()

    assert declared_with("", "") == "none"
    assert declared_with(",ramberg_osgood_n,imperfection_local_mm", ",20,0.1") == "none"
    assert declared_with(",ramberg_osgood_n,imperfection_local_mm", ",20,-0.408") == "dsmcal"
    (out / "dataset.toml").write_text("# Mine.\n" + (out / "dataset.toml").read_text())
    assert declared_with("", "") == "dsmcal"
    assert "Remove the line" in said[-1]


def test_only_new_or_changed_rows_are_analysed(tmp_path, monkeypatch):
    out = tmp_path / "out"
    simulate(table(tmp_path / "in.csv", 2), out, ALONE)
    (out / "README.md").write_text("Mine.\n" + (out / "README.md").read_text())
    assert simulate(table(tmp_path / "in.csv", 3), out, ALONE).computed == 1
    readme = (out / "README.md").read_text()
    assert readme.startswith("Mine.")
    assert "| all | 3 |" in readme
    assert "| all | 2 |" not in readme
    assert simulate(table(tmp_path / "in.csv", 1, ",imperfection_local_mm", ",-0.4"), out, ALONE).computed == 1
    monkeypatch.setattr(jobs, "SOLVER_VERSION", 1000)
    assert simulate(table(tmp_path / "in.csv", 1), out, ALONE).computed == 1


def test_a_folder_of_the_release_keeps_its_loads_with_a_warning_until_they_are_recomputed(tmp_path):
    unpack("format-1.tar.xz", tmp_path)
    out, said = tmp_path / "simulated", []
    before, journal = pd.read_csv(out / "results.csv"), (out / "analyses.jsonl").read_text()
    given = table(tmp_path / "in.csv", 3)
    given.write_text(given.read_text().replace("fixed,301", "fixed,300"))
    assert simulate(given, out, ALONE, inform=said.append).computed == 1
    kept = pd.read_csv(out / "results.csv")
    pd.testing.assert_frame_equal(kept[:2][before.columns], before, check_dtype=False)
    assert any("2 load(s) of an earlier solver are kept" in line for line in said)

    assert simulate(given, out, ALONE, recompute=True).computed == 2
    after = pd.read_csv(out / "results.csv")
    assert list(after["P_u_kN"][:2]) == pytest.approx(list(before["P_u_kN"]), rel=0.003)
    assert set(after["solver_version"]) == {jobs.SOLVER_VERSION}
    assert set(after["path_end"]) == {"plastic_collapse"}
    assert (out / "analyses.jsonl").read_text().startswith(journal)
    read = read_path(out)
    assert read.rejects.empty
    assert "warning" not in set(read.notices["level"])


def test_version_1_is_analysed_again_for_a_new_mesh_a_new_imperfection_or_no_load():
    row = {"section": "lipped_c", "H_mm": 100, "B_mm": 50, "D_mm": 15, "L_mm": 250, "ends": "fixed", "fy_MPa": 300}

    def is_kept(t, outcome, **changed):
        job = jobs.job_of(row | {"t_mm": t})
        shape = replace(job.imperfections.resolved(job.column), **changed)
        made_up = {name: getattr(shape, field) for field, name in jobs.IMPERFECTION_COLUMNS.items()}
        return jobs.earlier_load(job, {job.key_in(1): {"values": made_up | outcome}}) is not None

    assert is_kept(1.2, {"P_u_kN": 50.0})
    assert not is_kept(0.4, {"P_u_kN": 50.0})
    assert not is_kept(1.2, {"P_u_kN": 50.0}, distortional_length=400.0)
    assert not is_kept(1.2, {"failure": "no_convergence"})


def test_bracing_and_the_holes_place_reach_the_model_and_the_results(tmp_path):
    (given := tmp_path / "in.csv").write_text(
        "id,H_mm,B_mm,D_mm,t_mm,L_mm,ends,fy_MPa,braced,hole_shape,hole_width_mm,hole_wall,hole_offset_mm,eccentricity_mm\n"
        "free,50,30,10,2,1500,fixed,350,false,,,,,\n"
        "held,50,30,10,2,1500,fixed,350,true,,,,,\n"
        "web,50,30,10,2,150,fixed,350,,circular,15,3,,\n"
        "aside,50,30,10,2,150,fixed,350,,circular,15,3,8,\n"
        "flanges,50,30,10,2,150,fixed,350,,circular,15,2 4,,\n"
        "eccentric,50,30,10,2,150,fixed,350,,,,,,3\n"
        "centred,50,30,10,2,150,weak_axis_pinned,350,,,,,,\n"
        "off_centre,50,30,10,2,150,weak_axis_pinned,350,,,,,,3\n"
    )
    done = simulate(given, tmp_path / "out", ALONE, flags=DatasetOverrides(values=("section=lipped_c",)))
    assert done.computed == 7
    assert done.failures[["id", "failure"]].values.tolist() == [["eccentric", "invalid"]]
    rows = read_path(tmp_path / "out").specimens.set_index("id")
    P = rows["P_u_kN"]
    assert P["held"] > 1.2 * P["free"]
    assert P["flanges"] < P["web"] != P["aside"]
    assert P["off_centre"] < 0.9 * P["centred"]
    assert list(rows.index[rows["braced"]]) == ["held"]
    assert rows["hole_offset_mm"]["aside"] == 8


@pytest.mark.parametrize(
    "lost", [{"P_u": None, "failure": "no_convergence", "path_end": None}, {"P_u": 1.0, "path_end": "lost_past_peak"}]
)
def test_an_analysis_that_is_lost_is_made_again_with_care(monkeypatch, lost):
    def first_lost(*arguments, careful=False, **options):
        result = collapse_analysis(*arguments, careful=careful, **options)
        return result if careful else replace(result, **lost)

    monkeypatch.setattr(jobs, "collapse_analysis", first_lost)
    row = {"section": "plain_c", "H_mm": 60, "B_mm": 30, "t_mm": 1.5, "L_mm": 200, "ends": "fixed", "fy_MPa": 300}
    values = jobs.run_job(jobs.job_of(row))["values"]
    assert values["solver_attempts"] == 2
    assert values["path_end"] == "plastic_collapse"


def test_every_row_is_a_result_or_a_failure_with_its_reason(tmp_path, command):
    (tmp_path / "in.csv").write_text(
        "id,section,H_mm,B_mm,D_mm,t_mm,L_mm,ends,fy_MPa,perforated,ramberg_osgood_n,mesh_extent\n"
        "good,lipped_c,100,50,15,1.2,250,fixed,300,,20,full\n"
        "thin,lipped_c,100,50,15,-1,250,fixed,300,,20,\n"
        "vague,lipped_c,100,50,15,1.2,250,fixed,300,true,20,\n"
        "word,lipped_c,100,50,15,1.2,250,fixed,300,,twenty,\n"
        "third,lipped_c,100,50,15,1.2,250,fixed,300,,20,third\n"
        "solid,plain_c,30,15,,6,30,fixed,250,,3,\n"
    )
    _, out, err = command("simulate", tmp_path / "in.csv", "--out", tmp_path / "out", "--workers", 1)
    assert "1 converged" in out, err
    assert "5 gave no load" in out, err
    assert pd.read_csv(tmp_path / "out/results.csv")[["id", "mesh_extent"]].values.tolist() == [["good", "full"]]
    failures = pd.read_csv(tmp_path / "out/failures.csv", index_col="id")
    kinds = {"thin": "rejected", "vague": "invalid", "word": "invalid", "third": "invalid", "solid": "no_peak"}
    assert failures["failure"].to_dict() == kinds
    assert "P_u_kN" not in failures
    assert "'twenty'" in failures["reason"]["word"]
    assert failures["input_row"]["thin"] == 3
    assert "| all | 1 | 3 | 1 | 1 |" in (tmp_path / "out/README.md").read_text()


def test_a_killed_run_resumes_to_the_loads_of_an_unbroken_one(tmp_path):
    given, journal = table(tmp_path / "in.csv", 24), tmp_path / "out/analyses.jsonl"
    process = subprocess.Popen([BIN / "dsmcal", "simulate", given, "--out", "out", "--workers", "2"], cwd=tmp_path)
    try:
        eventually(lambda: journal.exists() and journal.read_text().count("\n") >= 2, "two results")
    finally:
        process.kill()
        process.wait()
    kept = journal.read_text().count("\n")
    assert kept < 24
    assert not (tmp_path / "out/results.csv").exists()
    with pytest.raises(UserError, match="is not finished"):
        read_path(tmp_path / "out")
    with journal.open("a") as file:
        file.write('{"format_version":1,"key":"cut sh')

    said = []
    assert simulate(given, tmp_path / "out", ALONE, inform=said.append).computed == 24 - kept
    assert any("1 unreadable" in line for line in said)
    simulate(given, tmp_path / "unbroken", ALONE)
    assert (tmp_path / "out/results.csv").read_text() == (tmp_path / "unbroken/results.csv").read_text()


def test_a_dask_cluster_gives_the_same_loads(tmp_path):
    distributed = pytest.importorskip("distributed")
    given = table(tmp_path / "in.csv")
    options = {"n_workers": 1, "processes": False, "protocol": "tcp", "host": "127.0.0.1"}
    with distributed.LocalCluster(**options, scheduler_port=0, dashboard_address="127.0.0.1:0") as cluster:
        simulate(given, tmp_path / "cluster", Workers(scheduler=cluster.scheduler_address))
    simulate(given, tmp_path / "here", ALONE)
    assert (tmp_path / "cluster/results.csv").read_text() == (tmp_path / "here/results.csv").read_text()


def test_a_misnamed_option_is_not_ignored(tmp_path):
    with pytest.raises(UserError, match="'imperfection_local' would be ignored"):
        simulate(table(tmp_path / "in.csv", 1, ",imperfection_local", ",0.2"), tmp_path / "out", ALONE)


def test_no_load_at_all_is_an_error(tmp_path):
    with pytest.raises(UserError, match=r"No column gave a load \(S0: K_minor is 0.8"):
        simulate(table(tmp_path / "in.csv", 1, ",K_minor", ",0.8"), tmp_path / "out", ALONE)


def test_it_keeps_off_other_files_other_runs_and_later_formats(tmp_path):
    given = table(tmp_path / "results.csv", 1)
    with pytest.raises(UserError, match="not from a simulation"):
        simulate(given, tmp_path, ALONE)
    with pytest.raises(UserError, match="is a file"):
        simulate(given, given, ALONE)
    (out := tmp_path / "out").mkdir()
    with FileLock(out / ".lock"), pytest.raises(UserError, match="Another simulation"):
        simulate(given, out, ALONE)
    (out / "analyses.jsonl").write_text(json.dumps({"format_version": 2}) + "\n")
    with pytest.raises(UserError, match="later dsmcal"):
        simulate(given, out, ALONE)


def test_buckle_adds_the_shells_load_and_says_where_it_is_low_or_absent(tmp_path, command):
    """Without holes the shell agrees with the finite strips, if its held ends cause no Poisson stress."""
    (given := tmp_path / "in.csv").write_text(
        "id,section,H_mm,B_mm,D_mm,t_mm,L_mm,ends,fy_MPa,hole_shape,hole_width_mm,hole_length_mm,hole_spacing_mm,K_minor\n"
        "whole,lipped_c,100,50,15,1.2,240,pinned,300,,,,,\n"
        "own_K,lipped_c,100,50,15,1.2,240,pinned,300,,,,,0.8\n"
        "ladder,lipped_z,100,35,10,2,900,fixed,300,rectangular,80,320,400,\n"
    )
    code, out, err = command("buckle", given, "--shell", "--set", "nu=0", "--workers", 1, "--format", "json")
    whole, own_K, ladder = json.loads(out)
    assert (code, whole["shell_mode"], own_K["Pcr_shell_kN"]) == (0, "L", None)
    assert whole["Pcr_shell_kN"] == pytest.approx(whole["Pcrl_kN"], rel=0.02)
    assert "own_K has no shell load: K_minor is 0.8" in err
    assert "The lowest is ladder" in err
    assert ladder["Pcr_shell_kN"] < 0.7 * min(ladder["Pcrl_h_kN"], ladder["Pcre_h_kN"])
