"""The bundled columns on which a rule is fitted and scored, with or without those that are set aside."""

from functools import partial

from benchmarks.rule.set_aside import FE, STUDY, TESTS, is_set_aside
from pipelines.ingest.datasets.discovery import discover
from pipelines.ingest.reader import ingest
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.fits.refit import sample_of
from pipelines.workers import Workers


class Rows:
    """`everything` holds all the specimens, and `kept` marks those of `columns`.

    `aside` is by specimen of `columns`. `specimens`, `P_u`, `dataset` and `family` are by column of `columns.arrays`.
    """

    def __init__(self, project, *, set_aside, datasets=(STUDY, FE, TESTS)):
        settings, runtime = project.load()
        self.solve = partial(
            elastic_loads,
            distortional_load=settings.distortional_load,
            cache_dir=project.lake.cache,
            workers=Workers(runtime.workers),
        )
        self.everything = ingest([source for source in discover(None, []) if source.name in datasets]).specimens
        self.kept = ~is_set_aside(self.everything) | set_aside
        specimens = self.everything[self.kept].reset_index(drop=True)
        self.columns = SolvedSpecimens(specimens, self.solve(specimens), settings)
        self.aside = is_set_aside(specimens)
        self.P_u = sample_of(self.columns).P_u
        self.specimens = specimens.iloc[self.columns.specimen_rows]
        self.dataset = self.specimens["dataset"].to_numpy(str)
        self.family = self.specimens["id"].str[0].to_numpy(str)
