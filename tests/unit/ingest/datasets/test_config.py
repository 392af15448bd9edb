"""What a dataset.toml says."""

import pytest

from pipelines.errors import UserError


def test_dataset_toml(files):
    toml = """
        format_version = 1
        kind = "Test"
        credit = "Our laboratory"
        [aliases]
        "wall" = "t (in)"
        [values]
        ends = "Pinned"
        E_GPa = 200
        D_return_mm = 20
        [columns]
        seed = { type = "int", description = "Seed of the draw." }
    """
    changes = {"Wall": 0.1, "E_MPa": 210_000, "seed": 7}, {"Wall": 0.05, "section": "rack"}
    read = files.rows(*changes, without=["t_mm", "ends"], toml=toml)
    assert read.specimens[["kind", "t_mm", "ends", "E_MPa"]].to_numpy().tolist() == [
        ["test", 2.54, "pinned", 210_000],
        ["test", 1.27, "pinned", 200_000],
    ]
    assert read.specimens["D_return_mm"].isna().tolist() == [True, False]
    assert read.datasets["credit"][0] == "Our laboratory"
    assert [(f.name, f.type, f.description) for f in read.extra_fields] == [("seed", "int", "Seed of the draw.")]
    assert "extra_columns" not in set(read.notices["topic"])


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        ("format_version = 2\nnew_setting = 1", "reads up to 1. Upgrade"),
        ("kind = test", "not valid TOML"),
        ('kind = "tests"', 'must be "test" or "fe"'),
        ('credits = "x"', "did you mean credit"),
        ("E_GPa = 210", r"belongs under the line \[values\]"),
        ("[values]\nE = 210", "needs a unit"),
        ('[values]\nkind = "fe"', "belongs above the first"),
        ('[values]\nE_GPa = "210"', "must be a number"),
        ('[values]\nends = "glued"', "must be one of fixed"),
        ('[aliases]\nwall = "gauge"', "is no input field"),
        ('encoding = "klingon"', "no known encoding"),
        ("model_error = { mean = 1.05, cov = 0.08 }", 'Give kind = "fe"'),
        ('kind = "fe"\nmodel_error = { mean = 1.05, cov = 8 }', "must read"),
        ('kind = "fe"\nmodel_error = { mean = nan, cov = 0.1 }', "must read"),
        ('kind = "fe"\nmodel_error = 1.05', "must read"),
    ],
)
def test_a_faulty_dataset_toml(files, toml, message):
    with pytest.raises(UserError, match=r"dataset\.toml.*" + message):
        files.rows({}, toml=toml)


@pytest.mark.parametrize(
    ("line", "expected"), [("{ mean = 1, cov = 0.08 }", ["declared", 1.0, 0.08]), ('"dsmcal"', ["dsmcal"])]
)
def test_an_fe_data_set_declares_its_model_error(files, line, expected):
    about = files.rows({}, toml=f'kind = "fe"\nmodel_error = {line}').datasets
    assert about.filter(like="model_error").iloc[0].dropna().tolist() == expected


def test_the_hash_follows_the_table_and_dataset_toml(files):
    reads = [files.rows({}), files.rows({}), files.rows({"t_mm": 2}), files.rows({}, toml='kind = "fe"')]
    first, again, *changed = (read.datasets["sha256"][0] for read in reads)
    assert first == again
    assert len({first, *changed}) == 3


def test_a_bad_value_is_blamed_on_where_it_was_given(files):
    with pytest.raises(UserError, match=r"dataset.toml: ends = 'wobbly' under \[values\]"):
        files.rows({}, without=["ends"], toml='[values]\nends = "wobbly"', values=["E_GPa=200"])
    with pytest.raises(UserError, match="--set ends=wobbly"):
        files.rows({}, without=["ends"], toml="[values]\nE_GPa = 200", values=["ends=wobbly"])
