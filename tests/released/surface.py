"""Every public name, one to a line. `python -m tests.released.surface` adds the new ones to names.txt."""

import dataclasses
import inspect
from pathlib import Path

import typer.main

import dsmcal
import dsmcore
from pipelines.assets.build import build_definitions
from pipelines.cli.main import app
from pipelines.project import Project
from pipelines.schema.registry import TABLES
from pipelines.settings import RuntimeSettings, Settings
from pipelines.stages.phi.bases import basis_table
from pipelines.stages.phi.populations import population_table
from pipelines.stages.predictions import method_table

NAMES = Path(__file__).with_name("names.txt")


def _python():
    things = {name: getattr(dsmcore, name) for name in dsmcore.__all__}
    for name, thing in (things | {f"dsmcal.{name}": getattr(dsmcal, name) for name in dsmcal.__all__}).items():
        yield f"python {name}"
        if isinstance(thing, type) and issubclass(thing, Exception):
            continue
        if dataclasses.is_dataclass(thing):
            yield from (f"python {name}.{f.name}" for f in dataclasses.fields(thing) if not f.name.startswith("_"))
        if name in ("dsmcal.Table", "dsmcal.CalculationSheet"):
            yield from (f"python {name}.{member}" for member in vars(thing) if not member.startswith("_"))
        if name in ("BucklingMode", "Collapse", "ColumnArrays", "ElasticLoads", "Properties"):
            continue  # results, which users read and do not construct
        for place, parameter in enumerate(inspect.signature(thing).parameters.values()):
            if parameter.name.startswith("_"):
                continue
            yield f"python {name}({parameter.name}=)"
            if parameter.kind is not parameter.KEYWORD_ONLY:
                yield f"python {name}({parameter.name}) is argument {place + 1}"
            if parameter.default is not parameter.empty:
                yield f"python {name}({parameter.name}) is optional"


def _commands():
    for name, command in typer.main.get_command(app).commands.items():
        yield f"command {name}"
        yield from (f"command {name} {flag}" for p in command.params for flag in p.opts if flag.startswith("-"))


def surface():
    definitions = build_definitions(Project())
    return {
        *_python(),
        *_commands(),
        *(f"setting {field.name}" for group in (Settings, RuntimeSettings) for field in dataclasses.fields(group)),
        *(f"column {name}.{field.name} {field.type}" for name, table in TABLES.items() for field in table.fields),
        *(f"method {name}" for name in method_table(Settings())["method"]),
        *(f"basis {name}" for name in basis_table(Settings())["basis"]),
        *(f"population {name}" for name in population_table()["population"]),
        *(f"asset {spec.key.to_user_string()}" for spec in definitions.resolve_all_asset_specs()),
        *(f"dagster {thing.name}" for thing in (*definitions.jobs, *definitions.schedules, *definitions.sensors)),
    }


def released():
    return set(NAMES.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    NAMES.write_text("\n".join(sorted(released() | surface())) + "\n", encoding="utf-8")
