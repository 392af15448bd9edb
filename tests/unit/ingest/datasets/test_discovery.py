"""Which files make up a data set, and how it is named."""

import re
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsmcore.methods.method import require_id
from pipelines.errors import UserError
from pipelines.fields.text import method_name, safe_name
from pipelines.ingest.datasets.discovery import discover
from pipelines.ingest.datasets.overrides import DatasetOverrides


@pytest.fixture
def tree(tmp_path, files):
    def write(contents):
        for name, content in contents.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(files.text({}) if content is None else content, encoding="utf-8")
        return tmp_path

    return write


def names(datasets):
    return [dataset.name for dataset in datasets]


def test_a_path_is_a_file_a_data_set_or_a_folder_of_both(tree):
    ignored = ["README.txt", "notes.md", "~$b.xlsx", ".hidden.csv", "reference/r.csv", "photos/1.jpg"]
    root = tree(
        {"My tests (2).CSV": None, "a/dataset.toml": "", "a/1.csv": None, "a/2.tsv": None, "b/x.csv": None}
        | dict.fromkeys(ignored)
    )
    assert [(found.name, len(found.files)) for found in discover(root)] == [("My_tests_2", 1), ("a", 2), ("b", 1)]
    assert names(discover(root / "a", [root / "b/x.csv"])) == ["a", "x"]
    assert names(discover(None, [root / "a"])) == [*names(discover()), "a"]


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ({"lab.csv": None, "LAB/x.csv": None}, "Two data sets are named"),
        ({"a-b.csv": None, "a b.csv": None}, "Two data sets are named"),
        ({"all_tests.csv": None}, "all_tests is kept for the pool"),
        ({"x/dataset.toml": 'name = "All FE"', "x/x.csv": None}, "all_fe is kept for the pool"),
        ({"!!!.csv": None}, "needs a name"),
        ({"a/dataset.toml": "", "b.csv": None}, "but no table"),
        ({"a/dataset.toml": 'files = ["gone.csv"]'}, "is not there"),
        ({"a/x.csv": None, "a/x.xlsx": None}, "one table saved twice"),
        ({"b.csv": None, "old/a/dataset.toml": "", "old/a/x.csv": None}, "would not be read"),
        ({"README.md": ""}, "holds no data set"),
    ],
)
def test_no_data_set_drops_out_or_doubles_unnoticed(tree, contents, message):
    with pytest.raises(UserError, match=message):
        discover(tree(contents))


def test_a_missing_path(tmp_path):
    with pytest.raises(UserError, match="does not exist"):
        discover(None, [tmp_path / "gone.csv"])


def test_finding_data_sets_imports_nothing_heavy():
    code = "import sys; from pipelines.ingest.datasets.discovery import discover; discover(); "
    code += "print('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"


@given(st.text() | st.sampled_from(["../up", "a/b", "C:\\x", "a=b", "NUL", "null", "it's", "x" * 300]))
def test_names_are_safe_in_paths(text):
    assert re.fullmatch(r"[\w-]{0,64}", safe_name(text))
    assert safe_name(text).lower() not in ("nul", "null")
    require_id(method_name(text) or "nothing_left")


def test_a_lake_among_the_data_is_passed_over(tree):
    lake = {"results/snapshots/1/manifest.json": "{}", "results/current.txt": "1", "results/phi.parquet": ""}
    root = tree({"lab.csv": None} | lake)
    assert names(discover(root)) == ["lab"]
    with pytest.raises(UserError, match="is a lake"):
        discover(root / "results")


def test_an_edited_copy_of_a_bundled_data_set_gets_the_cure(tree):
    copy = tree({"juing/dataset.toml": "", "juing/juing.csv": None}) / "juing"
    with pytest.raises(UserError, match=r"so is a bundled one.*--raw .*juing in place of --add.*--set name=my_juing"):
        discover(None, [copy])
    assert names(discover(None, [copy], DatasetOverrides(values=("name=my_juing",)))) == [
        *names(discover()),
        "my_juing",
    ]


def test_a_users_data_set_keeps_a_name_that_was_free_in_a_release(tree):
    own = tree({"holdout_study/dataset.toml": "", "holdout_study/mine.csv": None}) / "holdout_study"
    (found,) = [dataset for dataset in discover(None, [own]) if dataset.name == "holdout_study"]
    assert [file.name for file in found.files] == ["mine.csv"]
