"""Which messages are sent, and how, to real servers on loopback. The snapshots' figures are made up."""

import logging

import pytest

from pipelines.cli.operate import ui
from pipelines.operation.notifications import report_changes, report_failure
from pipelines.project import Project
from tests.support.made_up_snapshots import publish_figures
from tests.support.servers import PASSWORD, web_hook


@pytest.fixture
def project(tmp_path, hook):
    (tmp_path / "dsmcal.toml").write_text(f'notify = ["{hook.address}"]')
    return Project.of(tmp_path / "dsmcal.toml")


def week(project, phi, warn=pytest.fail, **options):
    report_changes(project, publish_figures(project.lake, phi, **options), warn)


def titles(hook):
    return [message["title"].removeprefix("dsmcal: ") for message in hook.messages]


def test_only_a_changed_verdict_or_a_large_move_is_told(project, hook):
    for phi in (1.0, 1.0, 1.019, 0.99, 0.91, 0.895):
        week(project, phi)
    report_changes(project, project.lake.snapshot(), pytest.fail)
    assert titles(hook) == [
        "φ of s100_16_dsm on studs moved by -0.029",
        "φ of s100_16_dsm on studs moved by -0.080",
        's100_16_dsm on studs is now "probably meets"',
    ]


def test_a_change_is_told_even_if_its_run_died_before_it_could_tell(project, hook):
    week(project, 1.0)
    publish_figures(project.lake, 0.7)
    week(project, 0.7)
    assert titles(hook) == ['s100_16_dsm on studs is now "falls short"']


def test_a_change_is_told_even_if_a_run_without_the_addresses_published_it(project, hook, monkeypatch):
    project.file.write_text("")

    def by_hand(phi):
        monkeypatch.delenv("DSMCAL_NOTIFY", raising=False)
        week(Project.of(project.file), phi)

    def quiet_week():
        monkeypatch.setenv("DSMCAL_NOTIFY", hook.address)
        report_changes(Project.of(project.file), project.lake.snapshot(), pytest.fail)

    by_hand(0.7)
    by_hand(1.0)
    quiet_week()
    assert titles(hook) == [], "what changed before there was any address is no news"
    by_hand(0.7)
    quiet_week()
    quiet_week()
    assert titles(hook) == ['s100_16_dsm on studs is now "falls short"']


def test_an_unsent_message_is_tried_again_for_that_address_alone(project, hook, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG)
    warnings = []
    with web_hook() as second:
        monkeypatch.setenv("DSMCAL_NOTIFY", f"{second.address}, nonsense://{PASSWORD}")
        second.status = 503
        week(project, 1.0)
        week(project, 0.7, warnings.append)
        assert (len(hook.messages), second.messages) == (1, [])
        assert "address 2 of notify (JSON)" in warnings[0]
        assert "address 3 of notify is no Apprise URL" in warnings[1]
        stored = b"".join(path.read_bytes() for path in project.lake.root.rglob("*") if path.is_file())
        assert PASSWORD not in f"{warnings} {caplog.text} {stored} {project.runtime}"

        second.status = 200
        monkeypatch.setenv("DSMCAL_NOTIFY", second.address)
        for _ in range(2):
            week(project, 0.7)
        assert second.messages == hook.messages
        assert len(hook.messages) == 1


def test_a_users_text_stays_text_in_a_mail(project, mailbox, monkeypatch):
    monkeypatch.setenv("DSMCAL_NOTIFY", f"{mailbox.address}&format=html")
    week(project, 1.0)
    week(project, 0.7, caveat="<b>not bold</b> \x1b[31m")
    (mail,) = mailbox.messages
    html = mail.get_body(["html"]).get_content()
    assert "&lt;b&gt;not" in html
    assert "<b>" not in html
    assert "\x1b" not in html


def test_a_failure_is_told_once_although_the_daemon_and_the_next_run_both_notice(project, hook):
    for _ in range(2):
        report_failure(project, "it was killed", "run 1", pytest.fail)
    assert titles(hook) == ["a run failed"]


@pytest.mark.parametrize(
    ("fault", "cause"),
    [("target_fi = 0.9", "did you mean target_phi"), ("target_phi = = 1", "line 2"), ('lake = "file/lake"', "file")],
)
def test_a_fault_in_the_settings_or_the_lakes_folder_is_told(project, hook, command, fault, cause):
    (project.file.parent / "file").touch()
    project.file.write_text(f"{project.file.read_text()}\n{fault}\n")
    code, _, said = command("run", "--settings", project.file)
    (message,) = hook.messages
    assert code == 1
    assert cause in message["message"].partition("Cause:")[2]
    assert PASSWORD not in said


def test_a_service_that_cannot_start_says_so_once(project, hook, command, monkeypatch):
    monkeypatch.setattr(ui, "is_attended", lambda: False)
    for _ in range(2):
        assert command("ui", "--settings", project.file, "--add", project.file.with_name("unmounted"))[0] == 1
    assert titles(hook) == ["the service cannot start"]
    assert "unmounted does not exist" in hook.messages[0]["message"]
