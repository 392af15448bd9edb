"""Solves what the cache lacks of each distinct section, in batches spread over the workers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from dsmcore.buckling.batch import SectionJob, SectionRecords, solve_batch
from dsmcore.buckling.records import GrossRecord, Member
from dsmcore.sections.holes import Holes
from dsmcore.sections.section import SectionError
from dsmcore.sections.shape import Shape
from pipelines.columns import shape_of
from pipelines.stages.buckling.cache import Entries, SectionCache
from pipelines.workers import Workers

BATCH_SECONDS = 0.4
IN_PROCESS_SECONDS = 3.0
"""Less work than this is done before other processes would have started."""

Progress = Callable[[int, int], None]


@dataclass
class SectionWork:
    """A distinct section, the members and holes that rows ask of it, and what is known of them, by their `repr`."""

    shape: Shape | None
    nu: float
    entries: Entries
    members: list[Member] = field(default_factory=list)
    holes: list[Holes] = field(default_factory=list)

    @property
    def key(self) -> str:
        return repr((self.shape, self.nu))

    def missing(self) -> SectionJob | None:
        """A job for the members and holes that have no entry yet, or None if there is nothing to solve."""
        members = tuple(member for member in self.members if repr(member) not in self.entries)
        holes = tuple(holes for holes in self.holes if repr(holes) not in self.entries)
        return SectionJob(self.shape, self.nu, members, holes) if self.shape and (members or holes) else None

    def learn(self, job: SectionJob, solved: SectionRecords) -> None:
        """Add a job's results to `entries`."""
        asked = ["gross", *map(repr, job.members + job.holes)]
        answers = [solved.gross, *solved.members, *solved.nets]
        self.entries.update(zip(asked, map(list, answers), strict=True))


def section_work(row: dict[str, Any], cache: SectionCache) -> SectionWork:
    """A row's section with its cached entries. One that cannot be built gets no shape, and a flag that says why."""
    try:
        section = SectionWork(shape_of(row), row["nu"], {})
    except SectionError as error:
        return SectionWork(None, row["nu"], {"gross": list(GrossRecord(flags=f"section_unsolved: {error}; "))})
    section.entries = cache.read(section.key)
    return section


def solve_sections(sections: list[SectionWork], cache: SectionCache, workers: Workers, progress: Progress) -> None:
    """Fill in what the sections lack, keeping each batch as it comes, so that a killed run loses little."""
    jobs = [section.missing() for section in sections]
    wanted = [(section, job) for section, job in zip(sections, jobs, strict=True) if job]
    batches = list(_batches(wanted))
    if not workers.are_started and sum(job.cost for _, job in wanted) < IN_PROCESS_SECONDS:
        workers = Workers(1)
    done = 0
    progress(done, len(wanted))
    for index, results in workers.map(solve_batch, [[job for _, job in batch] for batch in batches]):
        for (section, job), solved in zip(batches[index], results, strict=True):
            section.learn(job, solved)
            cache.write(section.key, section.entries)
        done += len(results)
        progress(done, len(wanted))


def _batches(wanted: list[tuple[SectionWork, SectionJob]]) -> Iterator[list[tuple[SectionWork, SectionJob]]]:
    """Split the jobs, in order, into batches of about `BATCH_SECONDS` of work."""
    start, cost = 0, 0.0
    for end, (_, job) in enumerate(wanted, start=1):
        cost += job.cost
        if cost >= BATCH_SECONDS or end == len(wanted):
            yield wanted[start:end]
            start, cost = end, 0.0
