"""The design of `perforated_fe`, and that the stored loads are this code's."""

import json
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from dsmcore.buckling.loads import elastic_loads
from dsmcore.collapse.path import RESOLUTION
from dsmcore.sections.holes import holed_walls
from dsmcore.sections.templates import outline
from pipelines.bundled import bundled_dir
from pipelines.ingest.reader import read_path
from pipelines.simulate.design import FAMILIES, design
from pipelines.simulate.jobs import job_of, run_job

FOLDER = bundled_dir() / "perforated_fe"


@pytest.fixture(scope="module")
def rows():
    return design(8)


@pytest.fixture(scope="module")
def stored():
    return read_path(FOLDER)


def test_more_sections_change_no_row(rows):
    assert design(1) == rows[:100]
    assert len({row["id"] for row in rows}) == 800


def test_each_family_and_length_has_every_combination_of_signs_equally_often(rows):
    modes = ("local", "distortional", "global")
    cells = Counter(
        (r["section"], r["id"].split("-")[1], *(r[f"imperfection_{m}_mm"] > 0 for m in modes)) for r in rows
    )
    assert len(cells) == 5 * 5 * 8
    assert set(cells.values()) == {4}


def test_lengths_and_holes_are_in_their_stated_ranges(rows):
    for row in rows[:200]:
        column = job_of(row).column
        if column.holes:
            drawn = outline(column.shape)
            assert 0.195 < column.holes.width / drawn.clear_width(holed_walls(drawn, column.holes.location)[0]) < 0.805
            assert (column.holes.location == "flanges") == (row["section"] == "hat")
            continue
        loads, length = elastic_loads(column), row["id"].split("-")[1]
        if length in "ld":
            assert pytest.approx(3 * loads.Lcrl if length == "l" else 4 * loads.Lcrd, rel=0.01) == column.L
        else:
            assert 0.29 < np.sqrt(loads.Py / loads.Pcre) < 2.51


def test_the_stored_study_is_whole_and_reads_cleanly(stored):
    table, failures = stored.specimens, pd.read_csv(FOLDER / "failures.csv")
    assert stored.rejects.empty
    assert "warning" not in set(stored.notices["level"])
    assert len(table) >= 2000
    assert len(failures) < 0.03 * len(table)
    assert (len(table) + len(failures)) % 100 == 0
    assert table.groupby("section")["group"].nunique().reindex(list(FAMILIES)).min() >= 20


@pytest.mark.regression
def test_stored_rows_simulate_to_their_stored_loads(stored):
    """Another processor rounds differently, and may take other steps to the peak."""
    small = stored.specimens[stored.specimens["mesh_elements"] < 2000]
    for row in small.groupby("section").sample(2, random_state=1).to_dict("records"):
        assert run_job(job_of(row))["values"]["P_u_kN"] == pytest.approx(row["P_u_kN"], rel=RESOLUTION), row["id"]


def test_every_stored_analysis_is_found_by_its_key(stored):
    """So a new field of a column must not change the keys of columns that do without it."""
    analyses = {one["key"]: one for one in map(json.loads, (FOLDER / "analyses.jsonl").read_text().splitlines())}
    for row in stored.specimens.sample(100, random_state=1).to_dict("records"):
        assert analyses[job_of(row).key_in(int(row["solver_version"]))]["values"]["P_u_kN"] == row["P_u_kN"]
