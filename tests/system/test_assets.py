"""The Dagster definitions, run in this process."""

from datetime import timedelta

import dagster as dg
import pytest

from pipelines.assets import calibration
from pipelines.assets.automation import JOB_NAME, Watch, failure_sensor
from pipelines.assets.build import build_definitions
from pipelines.project import Project
from pipelines.schema.registry import TABLES
from tests.support import made_up_tests
from tests.support.servers import web_hook


@pytest.fixture
def project(tmp_path):
    (tmp_path / "raw").mkdir()
    made_up_tests(tmp_path / "raw" / "mine.csv")
    (tmp_path / "dsmcal.toml").write_text('methods = ["s100_16_dsm"]\nbases = ["aisi_lrfd"]')
    return Project.of(tmp_path / "dsmcal.toml", raw=tmp_path / "raw", lake=tmp_path / "lake", workers=1)


def execute(project, **options):
    return build_definitions(project).resolve_job_def(JOB_NAME).execute_in_process(**options)


def test_every_asset_is_described_and_each_data_set_is_a_source():
    specs = {spec.key.to_user_string(): spec for spec in build_definitions(Project()).resolve_all_asset_specs()}
    assert all(spec.description and spec.group_name != "default" for spec in specs.values())
    assert {"raw/ganesan_moen", "raw/juing"} <= {dep.asset_key.to_user_string() for dep in specs["specimens"].deps}
    assert specs["snapshot"].freshness_policy.warn_window.to_timedelta() == timedelta(days=7, hours=1)


def test_column_lineage_is_declared_and_never_guessed():
    """The expected sources are those of the formulas: λd = √(Py/Pcrd), and Q is stub_factor where that is given."""
    lineage = {}
    for spec in build_definitions(Project()).resolve_all_asset_specs():
        if shown := spec.metadata.get("dagster/column_lineage"):
            for column, origins in shown.deps_by_column.items():
                assert column in TABLES[spec.key.path[-1]].columns
                assert {origin.asset_key for origin in origins} <= {dep.asset_key for dep in spec.deps}
                lineage[spec.key.path[-1], column] = {origin.column_name for origin in origins}
    assert lineage["features", "lambda_d"] == {"Py_kN", "Pcrd_kN"}
    assert "stub_factor" in lineage["features", "Q"]
    assert lineage["phi", "Pm"] == {"ratio"}
    assert ("partial_factors", "gamma_M_star") not in lineage
    assert ("predictions", "Pn_kN") not in lineage


def test_a_data_set_may_be_named_in_any_script(tmp_path):
    for name in ("试验", "试件"):
        made_up_tests(tmp_path / f"{name}.csv")
    specs = build_definitions(Project.of(raw=tmp_path)).resolve_all_asset_specs()
    assert len({spec.key for spec in specs if spec.group_name == "raw"}) == 2


def test_launchpad_settings_are_recorded_and_assets_show_their_tables(project):
    overrides = {"target_phi": 0.9, "bases": ["r949"]}
    result = execute(project, run_config={"resources": {"settings": {"config": overrides}}})
    snapshot = project.lake.snapshot()
    assert snapshot.run["settings"].items() >= overrides.items()
    assert snapshot.read("phi", ["basis", "target_phi"]).drop_duplicates().values.tolist() == [["r949", 0.9]]
    shown = {
        e.asset_key.to_user_string(): e.materialization.metadata for e in result.get_asset_materialization_events()
    }
    assert all({"dagster/row_count", "dagster/column_schema", "preview"} <= set(entry) for entry in shown.values())
    assert sum(shown["phi"]["rows_by_section"].value.values()) == len(snapshot.read("phi"))
    assert shown["phi"]["partition_count"].value == len(list(snapshot.path.glob("phi/*/*/*")))


def test_a_failed_check_stops_the_snapshot_and_the_sensor_tells_why(project, monkeypatch):
    calibrate = calibration.phi_table
    monkeypatch.setattr(calibration, "phi_table", lambda *tables: calibrate(*tables).assign(n=3))
    instance = dg.DagsterInstance.ephemeral()
    result = execute(project, instance=instance, raise_on_error=False)
    failed = [
        (c.asset_key.to_user_string(), c.check_name) for c in result.get_asset_check_evaluations() if not c.passed
    ]
    assert failed == [("phi", "row_accounting")]
    assert not result.success
    assert project.lake.current() is None

    failure = dg.build_run_status_sensor_context("sensor", result.get_run_failure_event(), instance, result.dagster_run)
    with web_hook() as hook:
        monkeypatch.setenv("DSMCAL_NOTIFY", hook.address)
        failure_sensor(project)(failure)
    (message,) = hook.messages
    assert "Cause: a blocking check failed (row_accounting of phi)" in message["message"]


def test_the_sensor_launches_once_when_the_files_have_settled():
    watch, launches = Watch("a", "a", 0), []
    for now, state in [(50, "a"), (60, "b"), (80, "c"), (100, "c"), (111, "c"), (200, "c"), (210, "a"), (240, "a")]:
        watch, launch = watch.step(state, now, settle=30)
        if launch:
            launches.append(now)
    assert launches == [111, 240]


def test_a_clock_that_is_set_back_does_not_stall_the_sensor():
    watch, _ = Watch("a", "b", since=3e6).step("b", 100, settle=30)
    assert watch.step("b", 130, settle=30)[1]
