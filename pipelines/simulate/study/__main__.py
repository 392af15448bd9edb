"""`python -m pipelines.simulate.study`: draw, run, seal and status."""

import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

from pipelines.errors import UserError, plainly
from pipelines.simulate.study import runner
from pipelines.simulate.study.cells import to_csv
from pipelines.simulate.study.description import counts, describe
from pipelines.simulate.study.design import Design
from pipelines.simulate.study.quotas import FAMILIES, QUOTAS, family_of
from pipelines.simulate.study.store import PARENTS, Store, replace
from pipelines.workers import Workers

app = typer.Typer(help="Compute the data set perforated_study.", add_completion=False, pretty_exceptions_enable=False)

Out = Annotated[Path, typer.Option("--out", metavar="FOLDER", help="The study's folder.")]
Families = Annotated[str, typer.Option(help="Channels, zeds, hats, racks and stiffened channels, or some of them.")]
_FOLDER = Path("data_raw/perforated_study")
_ALL = ",".join(FAMILIES)


def _parse_families(given: str) -> list[str]:
    chosen = given.upper().replace(",", " ").split()
    if not chosen or set(chosen) - set(FAMILIES):
        raise UserError(f"--families is {given!r}. Give some of {_ALL}, with commas between them.")
    return chosen


@app.command()
def run(
    out: Out = _FOLDER,
    families: Families = _ALL,
    workers: Annotated[int, typer.Option(min=0, help="Processes. 0 takes every core.")] = 0,
    limit: Annotated[int | None, typer.Option(min=0, help="Stop after this many analyses.")] = None,
) -> None:
    """Compute the rows that are missing. Stop it at any time, in any way, and run it again to go on."""
    from dsmcore.collapse.analysis import SOLVER_VERSION
    from pipelines.simulate.study.analysis import analyse

    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    store = Store(out)
    chosen = _parse_families(families)
    runner.run(
        store,
        Design(store.parents),
        analyse,
        SOLVER_VERSION,
        workers=Workers(workers).count,
        families=chosen,
        limit=limit,
        inform=lambda text: print(text, flush=True),
    )
    status(out)


@app.command()
def seal(out: Out = _FOLDER) -> None:
    """Move the journal's rows into a shard and rewrite the counts, during a run or after one was killed."""
    print(f"Sealed {Store(out).seal(describe):,} rows.")


@app.command()
def status(out: Out = _FOLDER) -> None:
    """Print the rows against their quotas, and the failures."""
    store = Store(out)
    sealed, pending = store.read()
    rows = sealed | pending
    print(counts(store.parents, list(rows.values())))
    planned = Design(store.parents).rows({name for name, row in rows.items() if row.get("failure")})
    left = sum(row.id not in rows for row in planned)
    print(f"\n{len(pending):,} of these are not sealed yet. {left:,} are still to be computed.")
    short = sum(map(sum, QUOTAS.values())) - len(planned)
    if short:
        print(f"The quotas will be {short:,} short: the design has no replacements left for them.")


@app.command()
def draw(out: Out = _FOLDER, families: Families = _ALL) -> None:
    """Draw the columns without holes, with today's elastic loads. A family that has rows is never drawn again."""
    from filelock import FileLock, Timeout

    from pipelines.simulate.study import parents

    chosen, kept = _parse_families(families), []
    out.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(out / ".lock").acquire(timeout=0)
    except Timeout:
        raise UserError(f"The study is running in {out}. Stop it first.") from None
    with lock:
        if (out / PARENTS).exists():
            store = Store(out)
            begun = {family_of(name) for rows in store.read() for name in rows}.intersection(chosen)
            if begun:
                raise UserError(f"{out} has rows of {', '.join(sorted(begun))}. Leave those out of --families.")
            kept = [parent for parent in store.parents if family_of(parent["id"]) not in chosen]
        rows = kept + [parent for family in FAMILIES if family in chosen for parent in parents.draw(family)]
        rows.sort(key=lambda parent: list(FAMILIES).index(family_of(parent["id"])))
        replace(out / PARENTS, to_csv(rows).encode())
    print(f"{out / PARENTS} holds {len(rows):,} parents.")


if __name__ == "__main__":
    try:
        app()
    except (UserError, OSError) as error:
        sys.exit(f"error: {plainly(error)}")
