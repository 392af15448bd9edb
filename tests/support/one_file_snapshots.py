"""Snapshots of one made-up file, for tests of the switch between them. Importing this is quick."""

import errno
import json

import pytest

from pipelines.lake.layout import LAKE_FORMAT, MANIFEST
from pipelines.lake.transaction import transaction


def publish(lake, name, keep=10, format=LAKE_FORMAT, warn=pytest.fail):
    with transaction(lake, f"owner of {name}", warn) as building:
        (building.folder / "table.txt").write_text(name)
        (building.folder / MANIFEST).write_text(json.dumps({"format": format, "run": {"run": name}}))
        building.publish(name, keep)
    return building


def refuse_links(*_, **__):
    raise OSError(errno.EPERM, "A required privilege is not held by the client")
