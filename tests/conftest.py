import gc
import os
import shutil
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

from pipelines.bundled import bundled_dir
from pipelines.lake.layout import Lake
from tests.support import dsmcal

# pytest imports these before it starts its workers, so they leave slow imports to their fixtures.
pytest_plugins = ["tests.support.column_kinds", "tests.support.input_files"]

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("DSMCAL_SETTINGS", None)
os.environ.pop("DAGSTER_HOME", None)
os.environ.pop("DSMCAL_NOTIFY", None)
os.environ["AWS_EC2_METADATA_DISABLED"] = "true"

gc.set_threshold(50_000)  # as the command does

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One process takes the tests of the bundled lake, so that no other stands idle while the lake is made."""
    for item in items:
        if "bundled_lake" in item.fixturenames and not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group("bundled"))


def _left_out(folder, names):
    return sorted(names)[1:] if Path(folder).name == "shards" else ["holdout_study"]


@pytest.fixture(scope="session")
def bundled_lake(tmp_path_factory):
    """A real run on the bundled data, shared by all test processes: read only. Its stdout lies beside it.

    It takes only the first shard of perforated_study, and leaves out holdout_study. That keeps the tests quick.
    """
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base) / "bundled"
    with FileLock(f"{folder}.lock"):
        if not (folder / "stdout.txt").exists():
            folder.mkdir(exist_ok=True)
            shutil.copytree(bundled_dir(), folder / "raw", ignore=_left_out, dirs_exist_ok=True)
            (folder / "dsmcal.toml").write_text('raw = "raw"\nsensitivity_rows = 20')
            (folder / "stdout.txt").write_text(dsmcal("run", cwd=folder, fresh=True).stdout, encoding="utf-8")
    return Lake(folder / "data_lake")


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed, so the browser tests are skipped")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])
        yield browser
        browser.close()


@pytest.fixture
def browser_page(browser):
    """A page in headless Chromium. `page.errors` collects console errors, and `page.outside` the requests for
    anything but files and loopback, which are blocked."""

    def gate(route):
        if route.request.url.startswith(("file:", "data:", "blob:", "http://127.0.0.1:")):
            route.continue_()
        else:
            page.outside.append(route.request.url)
            route.abort()

    page = browser.new_page(viewport={"width": 1600, "height": 1000})
    page.errors, page.outside = [], []
    page.on("console", lambda message: message.type == "error" and page.errors.append(message.text))
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    page.route("**/*", gate)
    yield page
    page.close()
