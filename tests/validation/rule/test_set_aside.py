"""The rows that are kept from the search for a new rule. The scorer is tried on made-up columns alone."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.rule.set_aside import FE, RECORD, STUDY, TESTS, drawn, is_set_aside
from benchmarks.rule.targets import constants_of, figures
from dsmcore.calibration.reliability import mean_and_cov
from dsmcore.methods.catalogue.aisi import s100_16_dsm
from pipelines.scorecard import refit_named
from pipelines.settings import Settings
from pipelines.stages.features import SolvedSpecimens
from tests.support.made_up_columns import joined, tables


def test_the_record_is_the_seeded_draw():
    record = pd.read_csv(RECORD)
    pd.testing.assert_frame_equal(drawn(), record)
    counts = record.groupby("dataset")["set_aside"].agg(["sum", "size"]).T.to_dict("list")
    assert counts == {STUDY: [37, 186], FE: [25, 120], TESTS: [8, 22]}


def test_a_row_goes_with_its_section_however_it_was_drawn_or_holed():
    record = pd.read_csv(RECORD).query("dataset == @STUDY")
    for suffix in ("-l1", "-g2.3-w4-l0.5-s3"):
        rows = pd.DataFrame({"dataset": STUDY, "id": record["unit"] + suffix, "group": "any"})
        assert list(is_set_aside(rows)) == list(record["set_aside"])
    assert not is_set_aside(rows.assign(dataset="mine")).any()
    with pytest.raises(ValueError, match="C999 of perforated_study is not in"):
        is_set_aside(rows.assign(id="C999-l1"))


@pytest.fixture
def made_up():
    specimens, buckling = joined(tables(200, dataset=FE, perforated=0.5), tables(80, dataset=TESTS))
    ids = [f"C{k}" for k in range(280)]
    return specimens.assign(id=ids), buckling.assign(id=ids), np.arange(280) % 4 == 0


def test_the_final_figures_are_of_the_rows_set_aside(made_up):
    *frames, aside = made_up
    columns = SolvedSpecimens(*frames, Settings())
    prediction = s100_16_dsm.predict(columns.arrays)
    found = {figure.name: figure for figure in reversed(list(figures(columns, prediction, aside, final=True)))}
    holed = aside & columns.arrays.perforated
    ratio = 1000 * frames[0]["P_u_kN"] / prediction.Pn
    assert found[f"{FE}, set aside: Vp with holes"].value == mean_and_cov(ratio[:200][holed[:200]])[1]
    assert (found["all tests: φ"].n, found["set-aside tests: φ"].n) == (80, 20)
    assert found[f"{STUDY}, set aside: Vp with holes"].row()[-1] == "no rows"


def test_no_load_that_is_set_aside_informs_a_fit(made_up):
    specimens, buckling, aside = made_up

    def strengths(factor):
        columns = SolvedSpecimens(specimens.assign(P_u_kN=specimens["P_u_kN"] * factor), buckling, Settings())
        method_for = constants_of(columns, refit_named("yr19_refit", Settings()), aside, FE)
        return list(method_for(np.arange(280)).predict(columns.arrays).Pn)

    assert strengths(1) == strengths(1 + aside) != strengths(1 + ~aside)
