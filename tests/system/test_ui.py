"""The real webserver and daemon, as `dsmcal ui` starts them."""

import re
import signal
import tomllib

import dagster as dg
import pytest

from pipelines.lake.layout import Lake
from tests.support import ROOT, background, dsmcal, eventually, free_port, listening, made_up_tests
from tests.support.servers import PASSWORD, web_hook

pytestmark = pytest.mark.xdist_group("ui")

SETTINGS = """
raw = "mine.csv"
methods = ["s100_16_dsm", "squash"]
method_modules = ["mine.py"]
bases = ["aisi_lrfd"]
workers = 1
settle_seconds = 4
schedule = "* * * * *"
"""
DYING_METHOD = """
import os, signal
from pathlib import Path
from dsmcore import design_method

@design_method("squash", citation="made up", scope="any")
def squash(c):
    if Path(__file__).with_name("die").exists():
        os.kill(os.getpid(), signal.SIGKILL)
    return c.Py
"""


def as_from_a_script():
    """A shell without job control starts `command &` like this."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def pause_after_one_tick(home):
    """Later scheduled runs would cost time, and might publish an edit before the sensor does."""
    with dg.DagsterInstance.from_config(str(home)) as instance:
        eventually(lambda: instance.get_runs_count() > 1, "the schedule's tick")
        (schedule,) = [s for s in instance.all_instigator_state() if s.instigator_name == "weekly_recalibration"]
        instance.stop_schedule(schedule.instigator_origin_id, schedule.selector_id, None)


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """A lake with one run from the command line, and the UI over it, whose schedule has had one tick.

    The project has a method that kills its own process while the file `die` exists, as a lack of memory would.
    """
    here, port = tmp_path_factory.mktemp("ui"), free_port()
    made_up_tests(here / "mine.csv", strength=1.6)
    (here / "mine.py").write_text(DYING_METHOD)
    with web_hook() as hook:
        (here / "dsmcal.toml").write_text(f'{SETTINGS}notify = ["{hook.address}"]\n')
        dsmcal("run", cwd=here)
        with background(
            "dsmcal", "ui", "--port", port, cwd=here, log=here / "ui.log", preexec_fn=as_from_a_script
        ) as ui:
            eventually(lambda: listening(port), "the webserver")
            pause_after_one_tick(here / "data_lake/dagster")
            yield here, f"http://127.0.0.1:{port}", hook.messages
            ui.terminate()
            assert ui.wait(120) == 0
            assert not listening(port)


def test_the_browser_shows_lineage_runs_and_what_is_published(browser_page, served):
    page, (here, address, _) = browser_page, served
    lake = Lake(here / "data_lake")
    page.set_default_timeout(120_000)
    page.goto(f"{address}/assets/phi?view=lineage&lineageScope=upstream&lineageDepth=5")
    for asset in ("mine", "specimens", "features", "predictions"):
        page.get_by_text(asset, exact=True).first.wait_for()
    page.goto(f"{address}/assets/phi")
    page.get_by_text("phi_lognormal").first.wait_for(state="attached")
    published = page.locator("tr", has=page.get_by_text("published", exact=True))
    assert re.search("yes, as of|by the first snapshot", published.inner_text())
    page.goto(f"{address}/assets/raw/mine")
    for text in (lake.snapshot().read("datasets")["sha256"].item(), "P_u_kN"):
        page.get_by_text(text).first.wait_for(state="attached")
    page.goto(f"{address}/runs")
    page.get_by_text(lake.snapshot().read("runs")["dagster_run_id"][0][:8]).first.wait_for()
    assert (page.errors, page.outside) == ([], [])


def test_the_schedule_and_the_sensor_publish_and_tell(served):
    here, _, messages = served
    lake = Lake(here / "data_lake")

    def published_by(launcher):
        runs = lake.snapshot().read("runs")
        return runs[runs["launched_by"] == launcher].to_dict("records")

    def next_message(what):
        eventually(lambda: messages, what)
        eventually(lambda: all(run.is_finished for run in instance.get_runs()), "the runs to end")
        return messages.pop()

    with dg.DagsterInstance.from_config(str(lake.root / "dagster")) as instance:
        assert not instance.telemetry_enabled
        scheduled = eventually(lambda: published_by("schedule"), "the scheduled run")[0]["dagster_run_id"]
        states = instance.all_instigator_state()
        eventually(lambda: all(run.is_finished for run in instance.get_runs()), "the scheduled runs to end")
        assert messages == []
        assert not published_by("sensor")
        named = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["dagster"]
        locations = {state.origin.repository_origin.code_location_origin.location_name for state in states}
        assert locations == {named["code_location_name"]}
        results = instance.fetch_materializations(dg.AssetKey("snapshot"), 20).records
        (result,) = (record for record in results if record.run_id == scheduled)
        assert "Verdicts that changed:\n  None." in result.asset_materialization.metadata["changes"].value

        (here / "die").touch()
        made_up_tests(here / "mine.csv", rows=11, strength=1.6)
        killed = next_message("news of the killed run")
        assert killed["title"] == "dsmcal: a run failed"
        assert "SIGKILL" in killed["message"]
        (here / "die").unlink()

        made_up_tests(here / "mine.csv", rows=12, strength=0.8)
        assert 's100_16_dsm on mine is now "falls short"' in next_message("news of the verdict")["title"]
        (run,) = published_by("sensor")
        assert len(lake.snapshot(run["run"]).read("specimens")) == 12
        assert messages == []
    log = (here / "ui.log").read_text(encoding="utf-8")
    assert "STEP_START" not in log
    assert PASSWORD not in log
    assert not any(PASSWORD.encode() in path.read_bytes() for path in lake.history.rglob("*.db*"))
