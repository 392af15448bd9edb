"""Keeping a lake for years: its sensor, its retention, its run history, and a disk that fills."""

import errno
import shutil
import sqlite3

import dagster as dg
import duckdb
import pytest
import yaml
from dagster._core.remote_origin import RegisteredCodeLocationOrigin, RemoteInstigatorOrigin, RemoteRepositoryOrigin
from dagster._core.scheduler.instigation import InstigatorState, InstigatorStatus, InstigatorType
from typer.testing import CliRunner

from pipelines.assets import automation, execution
from pipelines.assets.history import adopt_history, pooled_sqlite_connections, prune_history
from pipelines.assets.home import dagster_home
from pipelines.assets.launch import recalibrate
from pipelines.bundled import bundled_dir
from pipelines.cli.main import app
from pipelines.errors import UserError
from pipelines.lake.layout import Lake
from pipelines.project import Project
from tests.released.archives import unpack
from tests.support.engines import made_up_data_set, running
from tests.support.one_file_snapshots import publish

SMALL = 'methods = ["s100_16_dsm"]\nbases = ["aisi_lrfd"]'


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """A lake inside the raw folder, as `dsmcal run --raw .` makes it."""
    here = tmp_path_factory.mktemp("operation")
    made_up_data_set(here / "a", rows=4)
    (here / "dsmcal.toml").write_text(SMALL)
    project = Project.of(here / "dsmcal.toml", raw=here, lake=here / "data_lake")
    with running(project) as engine:
        engine.publish()
    return project


@pytest.fixture
def released(tmp_path):
    unpack("format-1.tar.xz", tmp_path)
    (tmp_path / "small.toml").write_text(SMALL)
    return Project.of(
        tmp_path / "small.toml", raw=tmp_path / "tests", add=[tmp_path / "simulated"], lake=tmp_path / "data_lake"
    )


def launches(project, monkeypatch):
    """How many runs a new sensor asks for in four looks, a minute apart."""
    context, sensor, asked = dg.build_sensor_context(), automation.sensor(project), 0
    for minute in range(4):
        monkeypatch.setattr(automation, "time", lambda minute=minute: 60.0 * minute)
        asked += isinstance(sensor(context), dg.RunRequest)
    return asked


def test_the_sensors_first_look_compares_with_the_snapshot(published, released, monkeypatch):
    for project in (published, released):
        table = project.sources()[0].files[0]
        content = table.read_bytes()
        table.write_bytes(content)
        assert launches(project, monkeypatch) == 0
        table.write_bytes(content + b"\n")
        assert launches(project, monkeypatch) == 1
        table.write_bytes(content)


def test_a_lake_among_the_raw_files_is_passed_over(published):
    assert [source.name for source in published.sources()] == ["a"]


def test_the_views_work_in_a_database_that_is_opened_again(published, tmp_path):
    current = published.lake.link
    for script in ((current / "views.sql").read_text(encoding="utf-8"), "SELECT 1"):
        with duckdb.connect(tmp_path / "mine.duckdb") as database:
            database.execute("SET VARIABLE snapshot = ?", [str(current)])
            database.execute(script)
            assert database.execute("SELECT count(DISTINCT id) FROM results").fetchall() == [(4,)]


def test_a_truncated_table_of_runs_costs_a_warning_and_no_run(released):
    old = released.lake.snapshot()
    old.file("runs").write_bytes(old.file("runs").read_bytes()[:100])
    with running(released) as engine:
        new = engine.publish()
    assert any("runs.parquet" in warning for warning in engine.warnings)
    assert new.read("runs")["run"].tolist() == [old.name, new.name]


def test_retention_spares_copies_and_pinned_snapshots(tmp_path):
    lake = Lake(tmp_path)
    publish(lake, "a", keep=2)
    shutil.copytree(lake.snapshots / "a", lake.snapshots / "2026-ballot")
    publish(lake, "b", keep=2)
    assert CliRunner().invoke(app, ["pin", "--lake", str(tmp_path)]).output.endswith(": b\n")
    for name in "cde":
        publish(lake, name, keep=2)
    assert lake.kept() == ["2026-ballot", "b", "d", "e"]
    assert lake.snapshot("2026").name == "a"
    CliRunner().invoke(app, ["pin", "b", "--remove", "--lake", str(tmp_path)])
    publish(lake, "f", keep=2)
    assert lake.kept() == ["2026-ballot", "e", "f"]


@pytest.mark.parametrize("own", [None, "# no word on telemetry\nnux:\n  enabled: false", "telemetry:\n  enabled: true"])
def test_a_home_of_your_own_has_no_telemetry_unless_you_ask_for_it(tmp_path, monkeypatch, own):
    monkeypatch.setenv("DAGSTER_HOME", str(home := tmp_path / "home"))
    with pytest.raises(UserError, match="not a folder: make it"):
        dagster_home(Lake(tmp_path))
    home.mkdir()
    if own:
        (home / "dagster.yaml").write_text(own)
    with dg.DagsterInstance.from_config(str(dagster_home(Lake(tmp_path)))) as instance:
        assert instance.telemetry_enabled == ("true" in (own or ""))
    assert yaml.safe_load((home / "dagster.yaml").read_text()).keys() <= {"telemetry", "nux"}


@dg.asset(check_specs=[dg.AssetCheckSpec("sound", asset="weekly")])
def weekly() -> dg.MaterializeResult:
    return dg.MaterializeResult(check_results=[dg.AssetCheckResult(passed=True)])


@dg.asset
def once() -> None:
    pass


def test_the_history_is_bounded_and_takes_over_the_releases(tmp_path):
    lake, label = Lake(tmp_path), {".dagster/repository": "__repository__@pipelines.definitions"}
    with dg.DagsterInstance.from_config(str(dagster_home(lake))) as instance:
        with pooled_sqlite_connections(instance):
            ids = [dg.materialize([asset], instance=instance, tags=label).run_id for asset in [once, *[weekly] * 4]]
            prune_history(instance, lake, keep=2)
        kept = {ids[0], *ids[-2:]}
        assert {path.stem for path in (lake.history / "history/runs").glob("*-*.db")} == kept
        check = dg.AssetCheckKey(weekly.key, "sound")
        assert len(instance.event_log_storage.get_asset_check_execution_history(check, limit=9)) == 2

        earlier = RemoteRepositoryOrigin(RegisteredCodeLocationOrigin("pipelines.definitions"), "__repository__")
        origin = RemoteInstigatorOrigin(earlier, "raw_files_changed")
        instance.add_instigator_state(InstigatorState(origin, InstigatorType.SENSOR, InstigatorStatus.STOPPED))
        # To another lake this instance is the user's own, whose sensors and runs are never touched.
        before = instance.all_instigator_state(), instance.get_runs()
        adopt_history(instance, Lake(tmp_path / "another"))
        prune_history(instance, Lake(tmp_path / "another"), keep=1)
        assert (instance.all_instigator_state(), instance.get_runs()) == before

        adopt_history(instance, lake)
        (state,) = instance.all_instigator_state()
        assert (state.origin.get_selector().location_name, state.status) == ("dsmcal", InstigatorStatus.STOPPED)
        assert set(instance.get_run_ids(dg.RunsFilter(tags={".dagster/repository": "__repository__@dsmcal"}))) == kept


@pytest.mark.parametrize(
    "fault", [OSError(errno.ENOSPC, "No space left on device"), sqlite3.OperationalError("database or disk is full")]
)
def test_a_full_disk_gets_its_cure(published, monkeypatch, fault):
    def fail(*_):
        raise RuntimeError("[SQL: INSERT INTO event_logs ...]") from fault

    monkeypatch.setattr(execution, "execute", fail)
    with pytest.raises(UserError, match=r"^there is no room left .* Free some space"):
        recalibrate(published)


def test_an_edited_copy_of_a_bundled_data_set_gets_its_cure(tmp_path):
    copy = shutil.copytree(bundled_dir() / "juing", tmp_path / "juing")
    with pytest.raises(UserError, match="rename its folder"):
        Project.of(add=[copy]).sources()
    renamed = Project.of(add=[copy.rename(tmp_path / "my_juing")]).sources()
    assert {"juing", "my_juing"} <= {source.name for source in renamed}
