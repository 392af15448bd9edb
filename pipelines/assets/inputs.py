"""What a run starts from, as external assets: each data set, all of them together, and the settings."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import dagster as dg

from pipelines.assets.simulation import SIMULATED, STUDIES
from pipelines.digests import digest
from pipelines.engine.inputs import settings_version, source_version
from pipelines.ingest.datasets.discovery import DataSet
from pipelines.project import Project
from pipelines.settings import Settings

DATA_SETS = dg.AssetKey("data_sets")
SETTINGS = dg.AssetKey("settings")

VERSION_TAG = "dagster/data_version"


def source_key(name: str) -> dg.AssetKey:
    """The asset key of a data set. Dagster's names are ASCII, so other letters are spelt by their code points."""
    return dg.AssetKey(["raw", re.sub(r"[^A-Za-z0-9_-]", lambda letter: f"u{ord(letter[0]):x}", name)])


def input_specs(sources: Sequence[DataSet]) -> Iterator[dg.AssetSpec]:
    for source in sources:
        names = [file.name for file in source.inputs]
        files = ", ".join(names if len(names) <= 10 else [*names[:9], f"and {len(names) - 9:,} more"])
        yield dg.AssetSpec(
            source_key(source.name),
            deps=[SIMULATED] if source.name in STUDIES else [],
            description=source.credit or f"The table {source.files[0].name}.",
            group_name="raw",
            kinds={"file"},
            metadata={"files": files, "kind": source.kind or "not declared"},
        )
    yield dg.AssetSpec(
        DATA_SETS,
        deps=[source_key(source.name) for source in sources],
        description="The run's data sets together. Its version changes when one is edited, added or removed.",
        group_name="inputs",
    )
    yield dg.AssetSpec(
        SETTINGS, description="The settings that results depend on, and your method modules.", group_name="inputs"
    )


def new_versions(
    instance: dg.DagsterInstance, sources: Mapping[str, str], settings: Settings
) -> list[dg.AssetMaterialization]:
    """An event for each input whose version is not the one that Dagster knows. `sources` holds the data sets'."""
    versions = {source_key(name): version for name, version in sources.items()}
    versions |= {DATA_SETS: digest(sources), SETTINGS: settings_version(settings)}
    known = {
        key: event and event.tags and event.tags.get(VERSION_TAG)
        for key, event in instance.get_latest_materialization_events(versions).items()
    }
    shown = {SETTINGS: {"values": dg.MetadataValue.json(settings.as_dict())}}
    return [
        dg.AssetMaterialization(key, metadata=shown.get(key), tags={VERSION_TAG: version})
        for key, version in versions.items()
        if known.get(key) != version
    ]


def versions_with_strays(project: Project, versions: Mapping[str, str]) -> Mapping[str, str]:
    """The versions of a run's data sets and of the files that it left out, as the sensor `input_versions` sees them."""
    if not project.left_out:
        return versions
    sources = replace(project, left_out={}).sources()
    return {source.name: versions.get(source.name) or source_version(source) for source in sources}
