"""A batch of sections to solve in one process. Importing this is cheap: the solver is loaded when there is work."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from dsmcore.buckling.records import GrossRecord, Member, MemberRecord, NetRecord
from dsmcore.sections.holes import Holes
from dsmcore.sections.shape import Shape


class SectionJob(NamedTuple):
    """One section, with the members and the layouts of holes to solve it for."""

    shape: Shape
    nu: float
    members: tuple[Member, ...]
    holes: tuple[Holes, ...]

    @property
    def cost(self) -> float:
        """A rough time in seconds, to size batches by."""
        return 0.02 + 0.006 * len(self.members) + 0.003 * len(self.holes)


class SectionRecords(NamedTuple):
    """The results of a `SectionJob`. `members` and `nets` are in the order of the job's `members` and `holes`."""

    gross: GrossRecord
    members: list[MemberRecord]
    nets: list[NetRecord]


def solve_batch(jobs: Sequence[SectionJob]) -> list[SectionRecords]:
    from dsmcore.buckling.solver import SectionSolver

    solved = []
    for job in jobs:
        solver = SectionSolver(job.shape, job.nu)
        members = list(map(solver.member, job.members))
        nets = list(map(solver.net, job.holes))
        solved.append(SectionRecords(solver.gross, members, nets))
    return solved
