"""Made-up tables, and ways to save them."""

import csv
import io
import itertools
import sys

import pytest

from pipelines.cli.main import main
from pipelines.ingest.datasets.overrides import DatasetOverrides

GOOD = {
    "id": "C1",
    "source": "Made up",
    "section": "lipped_c",
    "H_mm": 150,
    "B_mm": 65,
    "D_mm": 15,
    "t_mm": 1.5,
    "L_mm": 1200,
    "ends": "fixed",
    "fy_MPa": 350,
    "P_u_kN": 90,
}


class Files:
    """Saves each file in a folder of its own. Holds no state between calls, so property tests can share it."""

    def __init__(self, root):
        self.root = root
        self.numbers = itertools.count()

    def save(self, content, name="lab.csv", toml=None):
        folder = self.root / str(next(self.numbers)) / "lab"
        folder.mkdir(parents=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        if toml is not None:
            (folder / "dataset.toml").write_text(toml, encoding="utf-8")
        return folder / name

    def read(self, content, name="lab.csv", toml=None, **flags):
        from pipelines.ingest.reader import read_path

        return read_path(
            self.save(content, name, toml), DatasetOverrides(**{kind: tuple(texts) for kind, texts in flags.items()})
        )

    def text(self, *changes, without=(), delimiter=","):
        """A sound made-up row for each dict, with the dict's cells changed."""
        rows = [GOOD | {"id": f"C{k + 1}", "P_u_kN": 90 + k} | change for k, change in enumerate(changes)]
        headers = [name for name in dict.fromkeys(itertools.chain(*rows)) if name not in without]
        out = io.StringIO()
        writer = csv.DictWriter(out, headers, extrasaction="ignore", delimiter=delimiter, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
        return out.getvalue()

    def rows(self, *changes, without=(), delimiter=",", toml=None, **flags):
        return self.read(self.text(*changes, without=without, delimiter=delimiter), toml=toml, **flags)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return Files(tmp_path_factory.mktemp("made_up"))


@pytest.fixture
def command(monkeypatch, capsys):
    """Runs dsmcal in this process, and gives its exit code, stdout and stderr."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["dsmcal", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def check(command):
    return lambda *arguments: command("check", *arguments)
