"""One row of the study, analysed as `dsmcal simulate` would analyse it."""

from __future__ import annotations

from functools import cache

from dsmcore.collapse.analysis import collapse_analysis
from dsmcore.sections.column import Column
from dsmcore.sections.section import SectionError
from dsmcore.sections.shape import Shape
from pipelines.simulate.jobs import job_of, run_job
from pipelines.simulate.study.cells import Cells, cells_of, values_of


def analyse(inputs: Cells) -> Cells:
    """The cells that the analysis adds: a load, or a `failure` and its `reason`."""
    _compile_solver()
    try:
        record = run_job(job_of(values_of(inputs)))
    except SectionError as error:
        return {"failure": "invalid", "reason": str(error)}
    found = {name: value for name, value in record["values"].items() if name not in inputs}
    return cells_of(found | {"cpu_s": record.get("cpu_s")})


@cache
def _compile_solver() -> None:
    """Run one small analysis first, so that no row's CPU time holds that of compiling the solver."""
    shape = Shape(section="lipped_c", H=60, B=40, D=12, t=2)
    collapse_analysis(Column(shape=shape, L=150, ends="fixed", fy=350), ramberg_osgood_n=20)
