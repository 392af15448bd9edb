import re
from pathlib import Path

import pytest

from pipelines.errors import UserError
from pipelines.project import Project
from pipelines.settings import load
from tests.support import ROOT


def test_paths_are_relative_to_the_file_and_flags_override_it(tmp_path, monkeypatch):
    file = tmp_path / "dsmcal.toml"
    file.write_text('lake = "out"\nadd = ["a.csv"]\nmethod_modules = ["m.py", "pkg.m"]\ntarget_phi = 1\nworkers = 3')
    project = Project.of(file, [Path("b.csv")], workers=1, lake=None)
    settings, runtime = project.load()
    assert (settings.target_phi, settings.method_modules) == (1.0, (str(tmp_path / "m.py"), "pkg.m"))
    assert (runtime.lake, runtime.workers) == (str(tmp_path / "out"), 1)
    assert runtime.add_paths == [tmp_path / "a.csv", Path.cwd() / "b.csv"]
    for name, value in project.environment().items():
        monkeypatch.setenv(name, value)
    assert Project.from_environment() == project


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("target_fi = 0.9", "did you mean target_phi"),
        ('target_phi = "0.9"', "target_phi must be a number"),
        ("target_phi = 85", "at most 2"),
        ("target_phi = nan", "above 0"),
        ('bases = "r949"', "a list of quoted names"),
        ('bases = ["lrfd"]', "there is no basis 'lrfd'"),
        ('distortional_load = "both"', '"member" or "signature"'),
        ("keep_snapshots = 1", "at least 2"),
        ("[custom_bases.r949]\nbeta = 3", "built-in basis"),
        ('timezone = "Lisbon"', "there is no timezone"),
        ("report = 1", "true or false"),
        ('publish_to = "ftp://host/folder"', "a folder, or an address such as s3://"),
        ('publish_to = "s3://key:secret@bucket"', "publish_to must hold no keys, since it is printed: set AWS_[^:]*$"),
        ('notify = "mailto://me:secret@host"', "notify must be a list of quoted names$"),
        ("target_phi =", "line 1|end of document"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, text, message):
    (tmp_path / "s.toml").write_text(text)
    with pytest.raises(UserError, match=message):
        load(tmp_path / "s.toml")


def test_a_named_file_must_exist(tmp_path):
    with pytest.raises(UserError, match="No such file"):
        load(tmp_path / "s.toml")


def test_the_manual_shows_every_setting_with_its_default(tmp_path, monkeypatch):
    page = (ROOT / "docs/reference/settings.md").read_text(encoding="utf-8")
    shown = dict(re.findall(r"^\| `([a-z_]+)` \| `(.+?)` \|", page, re.MULTILINE))
    monkeypatch.chdir(tmp_path)
    settings, runtime = load()
    assert set(shown) == {*vars(settings), *vars(runtime)}
    (tmp_path / "dsmcal.toml").write_text("\n".join(f"{name} = {value}" for name, value in shown.items()))
    assert load() == (settings, runtime)
