"""Parts of the job, failures and staleness, judged by what Dagster itself tells its UI."""

import os
import subprocess

import dagster as dg
import pytest
from dagster._core.definitions.data_version import CachingStaleStatusResolver
from dagster._core.loader import LoadingContextForTest

from pipelines.assets import calibration
from pipelines.assets.automation import JOB_NAME
from pipelines.assets.build import build_definitions
from pipelines.assets.history import pooled_sqlite_connections
from pipelines.assets.launch import recalibrate
from pipelines.engine.publishing import PUBLISHED
from pipelines.errors import UserError
from pipelines.lake.checksums import damaged_files
from pipelines.project import Project
from tests.support import BIN
from tests.support.engines import METHOD, made_up_data_set

pytestmark = pytest.mark.xdist_group("selections")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    here = tmp_path_factory.mktemp("selections")
    (here / "mine.py").write_text(METHOD.format("FACTOR = 0.9"))
    (here / "dsmcal.toml").write_text(
        'raw = "raw"\nbases = ["aisi_lrfd"]\nmethods = ["mine"]\nmethod_modules = ["mine.py"]\nworkers = 1'
    )
    made_up_data_set(here / "raw" / "a", rows=4)
    recalibrate(Project.of(here / "dsmcal.toml"))
    return Project.of(here / "dsmcal.toml")


@pytest.fixture
def instance(project):
    recalibrate(project)
    with dg.DagsterInstance.from_config(str(project.lake.history)) as instance, pooled_sqlite_connections(instance):
        yield instance


def edit(project, strength):
    made_up_data_set(project.file.parent / "raw" / "a", rows=4, strength=strength)


def materialize(project, instance, *names):
    job = build_definitions(project).resolve_job_def(JOB_NAME)
    return job.execute_in_process(instance=instance, asset_selection=[*map(dg.AssetKey, names)])


def stale(project, instance):
    """After a tick of the sensor that reports versions."""
    definitions = build_definitions(project)
    tick = definitions.resolve_sensor_def("input_versions").evaluate_tick(dg.build_sensor_context(instance))
    for event in tick.asset_events:
        instance.report_runless_asset_event(event)
    graph = definitions.resolve_asset_graph()
    resolver = CachingStaleStatusResolver(instance, graph, LoadingContextForTest(instance))
    return {key.to_user_string() for key in graph.materializable_asset_keys if resolver.get_status(key).name != "FRESH"}


def shown_as_published(instance, table):
    """The UI shows the latest of each entry."""
    key = dg.AssetKey(table)
    events = [*instance.fetch_materializations(key, 1).records, *instance.fetch_observations(key, 1).records]
    event = max(events, key=lambda record: record.storage_id)
    return (event.asset_materialization or event.asset_observation).metadata["published"].value.startswith("yes")


def test_an_edit_makes_just_its_descendants_stale_and_a_partial_run_publishes_nothing(project, instance):
    before = project.lake.snapshot()
    assert stale(project, instance) == set()
    assert shown_as_published(instance, "specimens")
    edit(project, 0.5)
    assert stale(project, instance) == {*PUBLISHED, "fitted_predictions", "snapshot"} - {"bases", "populations"}

    materialize(project, instance, "specimens")
    assert "snapshot" in (now := stale(project, instance))
    assert "specimens" not in now
    assert not shown_as_published(instance, "specimens")
    assert project.lake.snapshot() == before
    stored = build_definitions(project).load_asset_value("specimens", instance=instance)
    assert stored["P_u_kN"].tolist() == (before.read("specimens")["P_u_kN"] / 2).tolist()

    # The steps between are out of date, and the snapshot must not take their old pieces. φ follows the loads.
    materialize(project, instance, "snapshot")
    old, new = (s.read("phi").query("method == 'mine'")["phi"].dropna() for s in (before, project.lake.snapshot()))
    assert len(old)
    assert new.tolist() == pytest.approx((old / 2).tolist())
    assert shown_as_published(instance, "specimens")
    recalibrate(project)
    assert stale(project, instance) == set()

    (project.file.parent / "mine.py").write_text(METHOD.format("FACTOR = 0.8"))
    assert "predictions" in (now := stale(project, instance))
    assert "specimens" not in now
    (project.file.parent / "mine.py").write_text(METHOD.format("FACTOR = 0.9"))
    assert stale(project, instance) == set()


def test_a_failure_shows_its_cause_and_the_run_resumes_from_it(project, instance, monkeypatch):
    before = project.lake.snapshot()
    edit(project, 0.7)
    with monkeypatch.context() as patch, pytest.raises(UserError, match="unexpected ZeroDivisionError: division by"):
        patch.setattr(calibration, "phi_table", lambda *_: 1 / 0)
        recalibrate(project)
    assert project.lake.snapshot() == before
    assert not shown_as_published(instance, "predictions")
    assert {"phi", "snapshot"} <= stale(project, instance)

    (failed,) = instance.get_runs(limit=1)
    assert failed.remote_job_origin.location_name == "dsmcal"
    assert instance.get_execution_plan_snapshot(failed.execution_plan_snapshot_id).artifacts_persisted
    monkeypatch.setenv("DSMCAL_SETTINGS", str(project.file))
    options = dg.ReexecutionOptions.from_failure(failed.run_id, instance)
    with dg.execute_job(dg.reconstructable(job_of_environment), instance, reexecution_options=options) as result:
        steps = {event.step_key for event in result.get_step_success_events()}
    assert {"calibrate_phi", "snapshot"} <= steps
    assert "solve_buckling" not in steps
    assert project.lake.snapshot() != before
    assert stale(project, instance) == set()


def job_of_environment():
    return build_definitions(Project()).resolve_job_def(JOB_NAME)


@pytest.mark.parametrize("selection", ["phi", "*phi"])
def test_dagsters_own_command_materializes_a_selection(project, instance, selection):
    before = project.lake.snapshot()
    command = [BIN / "dagster", "asset", "materialize", "-m", "pipelines.definitions", "--select", selection]
    environment = os.environ | {"DAGSTER_HOME": str(project.lake.history)}
    done = subprocess.run(command, cwd=project.file.parent, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    (run,) = instance.get_runs(limit=1)
    phi, buckling = (instance.get_latest_materialization_event(dg.AssetKey(name)) for name in ("phi", "buckling"))
    assert phi.run_id == run.run_id
    assert (buckling.run_id == run.run_id) == (selection == "*phi")
    assert phi.asset_materialization.metadata["pieces_computed"].value == 0
    assert project.lake.snapshot() == before
    assert stale(project, instance) == set()


@pytest.mark.parametrize("damaged", ["current/phi/*/*/*/*.parquet", "pieces/calibrate_phi/*/phi.arrow"])
def test_a_run_with_no_change_skips_the_job_unless_a_file_is_damaged(project, instance, damaged, capsys):
    before, runs = project.lake.snapshot(), instance.get_runs_count()
    assert recalibrate(project) == before
    assert instance.get_runs_count() == runs
    for path in list(project.lake.root.glob(damaged))[:20]:
        path.write_bytes(path.read_bytes()[:-1])
    after = recalibrate(project)
    assert after != before
    assert damaged_files(after.path) == []
    assert "damaged" in capsys.readouterr().err
    assert after.read("phi").equals(before.read("phi"))


def test_no_repeat_loses_a_warning(project, instance, capsys):
    """Neither a run that skips the job, nor one that finds the piece stored."""

    def said():
        recalibrate(project)
        text = capsys.readouterr().err
        assert text.count("in kN, multiply it by 1000") == text.count("rejected: columns.csv") == 1
        return text

    here = project.file.parent
    (here / "mine.py").write_text(METHOD.format("FACTOR = 0.001"))
    table = here / "raw" / "a" / "columns.csv"
    table.write_text(table.read_text().replace(",900,", ",-900,", 1))
    capsys.readouterr()
    assert "Nothing has changed" not in said()
    assert "Nothing has changed" in said()
    (project.lake.link / "fits.parquet").write_bytes(b"")
    assert "Nothing has changed" not in said()
    (here / "mine.py").write_text(METHOD.format("FACTOR = 0.9"))
    edit(project, 1.0)
