"""A project that `dsmcal init` wrote, run as cron would run it. Its tests are made up."""

import json
import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import dagster as dg
import pytest

from pipelines.assets.launch import recalibrate
from pipelines.cli.calibrate import run as run_command
from pipelines.operation.delivery import deliver
from pipelines.operation.losses import find_losses
from pipelines.operation.starter import write_project
from pipelines.operation.strays import without_strays
from pipelines.project import Project
from tests.support import made_up_tests

pytestmark = pytest.mark.xdist_group("operation")

SMALL = 'raw = "data"\nmethods = ["s100_16_dsm"]\nbases = ["aisi_lrfd"]\nworkers = 1\n'


@pytest.fixture(scope="module")
def first_week(tmp_path_factory):
    here = tmp_path_factory.mktemp("unattended")
    write_project(here)
    (here / "dsmcal.toml").write_text(SMALL)
    made_up_tests(here / "data/studs.csv", rows=6, strength=1.6, sections=1)
    made_up_tests(here / "data/racks.csv", rows=4, strength=1.6, sections=1)
    project = Project.of(here / "dsmcal.toml")
    recalibrate(project)
    deliver(project, print, pytest.fail)
    return here


@pytest.fixture
def project(first_week, tmp_path, monkeypatch, hook):
    """A copy of that project, after its first run, as the working folder."""
    monkeypatch.chdir(shutil.copytree(first_week, tmp_path / "project", symlinks=True))
    monkeypatch.setenv("DSMCAL_NOTIFY", hook.address)
    monkeypatch.setattr(run_command, "is_attended", lambda: False)
    return Project()


def configure(text):
    with Path("dsmcal.toml").open("a") as file:
        file.write(text + "\n")


def test_a_changed_verdict_comes_first_and_is_sent_once(project, command, hook, mailbox, tmp_path):
    """φ is proportional to the failure loads, so halving them halves it."""
    assert "nothing to compare" in command("diff")[2]
    configure(f'notify = ["{mailbox.address}"]\npublish_to = "../share"')
    before = project.lake.snapshot().read("summary").query("dataset == 'studs' and scope == 'all'")["phi"].iloc[0]
    made_up_tests(tmp_path / "project/data/studs.csv", rows=6, strength=0.8, sections=1)
    sentence = f'(s100_16_dsm) on studs: now "falls short", was "meets". φ is {before / 2:.3f}'
    code, printed, _ = command("run")
    assert code == 0
    assert sentence in printed.splitlines()[2]
    assert "Nothing has changed" in command("run")[2]

    (mail,) = mailbox.messages
    assert mail["Subject"] == 'dsmcal: s100_16_dsm on studs is now "falls short"'
    body = mail.get_body(["plain"]).get_content()
    for part in (sentence, "the target is 0.85", "input studs: edited", "resistance factor", str(project.lake.root)):
        assert part in body
    assert len(hook.messages) == 1
    assert project.lake.snapshot().name in (tmp_path / "share/report.html").read_text(encoding="utf-8")

    code, printed, _ = command("diff", "--exit-code", "--lake", tmp_path / "share")
    assert code == 1
    assert sentence in printed.splitlines()[2]
    assert command("diff", "--exit-code", "--dataset", "racks")[0] == 0
    assert command("diff", "--exit-code", "--dataset", "rack")[0] == 2
    cells = json.loads(command("diff", "--method", "s100_16_dsm", "--format", "json")[1])
    assert cells
    assert [cell["phi_new"] for cell in cells] == pytest.approx([cell["phi_old"] / 2 for cell in cells])
    assert [cell["change"] for cell in cells] == sorted(cell["change"] for cell in cells)
    assert {cell["crossed_target"] for cell in cells} == {"fell below"}
    first, second = json.loads(command("sql", "FROM runs", "--format", "json")[1])
    assert first["input_hashes"] != second["input_hashes"]
    assert json.loads(command("sql", "FROM runs", "--format", "json", "--run", first["run"])[1]) == [first]


def test_a_mistyped_header_is_refused_and_named_until_the_loss_is_accepted(project, command, hook, tmp_path):
    """With a ratio of its own in each row, the table is still readable without its thickness."""
    table, before = tmp_path / "project/data/studs.csv", project.lake.snapshot()
    header, *rows = table.read_text().splitlines()
    table.write_text("\n".join([header.replace("t_mm", "thick") + ",ratio_lab", *(f"{row},1.1" for row in rows)]))
    (tmp_path / "project/data/racks.csv").unlink()
    code, _, said = command("run")
    assert code == 1
    assert project.lake.snapshot() == before
    (message,) = hook.messages
    for part in ("studs: its ratios by s100_16_dsm would fall from 6 to 0", "'thick'", "'t_mm'", "racks has vanished"):
        assert part in said
        assert part in message["message"]
    with dg.DagsterInstance.from_config(str(project.lake.history)) as instance:
        key = dg.AssetCheckKey(dg.AssetKey("snapshot"), "no_loss")
        assert instance.get_latest_asset_check_evaluation_record(key).status.name == "FAILED"
    assert command("run", "--accept-loss")[0] == 0
    assert project.lake.snapshot() != before

    # Once it is no longer configured, a data set may go, but only in a run that someone has started.
    runtime = Project.of(raw=table).runtime
    for from_daemon in (False, True):
        losses = " ".join(find_losses(before, project.lake.snapshot(), runtime, from_daemon))
        assert ("racks" in losses) == from_daemon


def test_a_stray_file_is_left_out_unless_it_was_a_data_set(project, command, hook, tmp_path):
    """The same run finds that a file was renamed, which is no loss, and that the run before it was killed."""
    data = tmp_path / "project/data"
    (data / "todo.csv").write_text("task,who\norder steel,me\n")
    (data / "racks.csv").rename(data / "uprights.csv")
    project.lake.staging.mkdir()
    (project.lake.staging / "owner.txt").write_text("a run that was killed")
    code, _, said = command("run")
    assert code == 0
    assert "warning: todo is left out" in said
    assert sorted(project.lake.snapshot().read("datasets")["dataset"]) == ["studs", "uprights"]
    assert "its process died" in hook.messages[0]["message"]
    said = command("run")[2]
    assert "Nothing has changed" in said
    assert "warning: todo is left out" in said

    named = Project.of(raw=data / "studs.csv", add=[data / "todo.csv"])
    assert without_strays(named).left_out == {}
    shutil.copy(data / "todo.csv", data / "studs.csv")
    code, _, said = command("run")
    assert code == 1
    assert "studs.csv" in said.rpartition("error: ")[2]
    assert hook.messages[-1]["title"] == "dsmcal: a run failed"


def test_a_snapshot_on_s3_is_queried_and_a_failed_upload_undoes_nothing(
    project, command, hook, s3_address, monkeypatch
):
    configure(f'publish_to = "{s3_address}"')
    with monkeypatch.context() as patch:
        patch.setenv("AWS_SECRET_ACCESS_KEY", "another")
        code, _, said = command("run")
    assert code == 1
    assert "is published in the lake, but was not delivered" in said
    assert ["was not delivered" in message["message"] for message in hook.messages] == [True]
    assert command("run")[0] == 0
    for question in (("sql", "FROM summary"), ("phi",)):
        here, there = (command(*question, "--format", "csv", *lake)[:2] for lake in ((), ("--lake", s3_address)))
        assert here == there
        assert "studs" in here[1]
    assert command("report", "--lake", s3_address)[1].strip() == str(
        Path.cwd() / f"{project.lake.snapshot().name}.html"
    )


def test_init_writes_settings_whose_every_comment_works(tmp_path, command):
    assert command("init", tmp_path / "new")[0] == 0
    file = tmp_path / "new/dsmcal.toml"
    project = Project.of(file)
    assert project.runtime.report
    assert project.sources() == Project().sources()
    assert (tmp_path / "new/dsmcal.env").stat().st_mode & 0o077 == 0
    assert "10 used" in "".join(command("check", tmp_path / "new/data/__template.csv")[1:])
    assert "exists already" in command("init", tmp_path / "new")[2]
    file.write_text(re.sub(r"(?m)^# (\w+ = )", r"\1", file.read_text(encoding="utf-8")), encoding="utf-8")
    assert len(tomllib.loads(file.read_text(encoding="utf-8"))) > 10
    assert project.runtime.notify


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd-analyze is not installed")
def test_systemd_accepts_the_unit(tmp_path):
    write_project(tmp_path / "100% steel")
    done = subprocess.run(
        ["systemd-analyze", "verify", "./dsmcal.service"], cwd=tmp_path / "100% steel", capture_output=True
    )
    assert done.returncode == 0, done.stderr
    assert b"dsmcal.service" not in done.stderr
