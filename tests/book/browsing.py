"""Browser tabs with nothing but one loopback server to talk to."""

import json
import os
import re
import secrets
import subprocess
from contextlib import contextmanager
from threading import Thread

from common import ROOT

PROSE = """root => {
    const copy = root.cloneNode(true);
    const code = "pre, code, script, style, .math, mjx-container, .sig, .jp-InputArea-editor";
    copy.querySelectorAll(`${code}, .jp-Placeholder`).forEach(node => node.remove());
    return copy.textContent;
}"""
FRAMES = """async count => {
    while (count--) await new Promise(requestAnimationFrame);
}"""


def open_page(browser, origin, width):
    """Open a tab that may reach only ``origin``, and a list that collects whatever goes wrong."""
    page, faults = browser.new_page(viewport={"width": width, "height": 900}), []

    def block(route):
        faults.append(f"external request: {route.request.url}")
        route.abort()

    page.route(lambda url: not url.startswith(origin), block)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("response", lambda response: response.status >= 400 and faults.append(response.url))
    return page, faults


def is_moving(box):
    """Say if a part of a page changes over some frames."""
    box.page.evaluate(FRAMES, 5)
    before = box.inner_html()
    box.page.evaluate(FRAMES, 30)
    return box.inner_html() != before


@contextmanager
def jupyter_server(command, folder):
    """Serve a folder on loopback, and give the server's origin and its token."""
    token = secrets.token_hex()
    homes = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_WORKSPACES_DIR")
    env = os.environ | dict.fromkeys(homes, str(folder / "jupyter")) | {"JUPYTER_TOKEN": token}
    command = [*command, "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    with subprocess.Popen(
        command, cwd=folder, env=env, stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            # It logs its address once its port is open, and its log ends if it fails.
            found = (re.search(r"http://127\.0\.0\.1:\d+/", line) for line in server.stderr)
            origin = next(filter(None, found))[0]
            Thread(target=server.stderr.read, daemon=True).start()  # A full pipe would stall it.
            yield origin, token
        finally:
            server.terminate()
            server.wait()


def with_scripts(browser, names, edits=None):
    """Open a blank tab with some of the live scripts, and with an (old, new) edit to any."""
    page = browser.new_page()
    for name in names:
        source = (ROOT / f"book/_static/live/{name}.js").read_text("utf-8")
        if edits and name in edits:
            old, new = edits[name]
            assert source.count(old) == 1
            source = source.replace(old, new)
        page.add_script_tag(content=source)
    return page


def ask(page, script, *arguments):
    """Pass large questions and answers as single strings, which is far quicker."""
    wrapped = f"text => JSON.stringify(({script})(...JSON.parse(text)))"
    return json.loads(page.evaluate(wrapped, json.dumps(arguments)))
