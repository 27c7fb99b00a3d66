import os
import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from browsing import open_page
from common import ROOT
from filelock import FileLock
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if (executable := next(found, None)) is None:
        stop = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
        stop("browser tests need Chromium on PATH, for example from: apt-get install chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable)


@pytest.fixture(scope="module")
def html(browser, tmp_path_factory):
    """Build the site from the sources as they are, reusing what `make book` has computed."""
    folder = tmp_path_factory.getbasetemp()
    # One build serves every module. Parallel workers have their folders side by side.
    output = (folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder) / "site"
    command = ["build", str(ROOT), "--warningiserror", "--path-output", str(output)]
    code = "from jupyter_book.cli.main import main; main()"
    with FileLock(output.with_suffix(".lock")):
        if not (output / "built").exists():
            shutil.rmtree(output, ignore_errors=True)  # Sphinx would not warn a second time.
            output.mkdir()
            subprocess.run([sys.executable, "-c", code, *command], check=True)
            (output / "built").touch()
    return output / "_build/html"


@pytest.fixture(scope="module")
def site(html):
    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=html)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture
def page(browser, site):
    page, faults = open_page(browser, site, 390)
    yield page
    page.close()
    assert not faults
