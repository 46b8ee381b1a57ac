"""`fishstock app` as a user starts it, and a browser on it."""

import contextlib
import html
import http.client
import io
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode, urlsplit

TIMEOUT = 300  # seconds: a slow machine may have to compile every kernel
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@dataclass
class Response:
    status: int
    headers: object
    content: bytes

    @property
    def text(self):
        return html.unescape(self.content.decode())


@dataclass
class App:
    address: str
    process: subprocess.Popen
    temporary: Path

    def ask(self, path, method="GET", body=None, **headers):
        """A path that starts with a slash goes without the token."""
        url = urlsplit(self.address)
        connection = http.client.HTTPConnection(url.netloc, timeout=TIMEOUT)
        with contextlib.closing(connection):
            named = {name.replace("_", "-"): value for name, value in headers.items()}
            connection.request(method, path if path[:1] == "/" else url.path + path, body, named)
            response = connection.getresponse()
            return Response(response.status, response.headers, response.read())

    def act(self, action, subject="", step="data", **headers):
        return self.ask(step, "POST", json.dumps({"action": action, "subject": subject}), **headers)

    def upload(self, files):
        files = {n: c.encode() if isinstance(c, str) else c for n, c in files.items()}
        query = urlencode({"name": list(files), "size": [*map(len, files.values())]}, doseq=True)
        return self.ask(f"upload?{query}", "POST", b"".join(files.values()))

    def saved(self):
        """The files of the downloaded study."""
        with zipfile.ZipFile(io.BytesIO(self.ask("download/study.zip").content)) as archive:
            return {name: archive.read(name) for name in archive.namelist()}

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        return self.process.communicate(timeout=TIMEOUT)


@contextlib.contextmanager
def start_app(folder, *arguments, command=(sys.executable, "-m", "fishstock"), env=None):
    """The app, whose temporary files go to `folder`/temporary."""
    (temporary := folder / "temporary").mkdir(exist_ok=True)
    process = subprocess.Popen(
        [*command, "app", "--no-browser", *arguments],
        cwd=folder,
        env=(env or os.environ) | {"TMPDIR": str(temporary)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as in a terminal
    )
    app = App("", process, temporary)
    try:
        found = (re.search(r"http://\S+", line) for line in process.stdout)
        app.address = next(filter(None, found), [""])[0]
        assert app.address, process.stderr.read()
        yield app
    finally:
        if process.poll() is None:
            print(*app.stop(), sep="")


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser")
    assert path, "Chromium is not installed. `make test` installs it."
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


def new_page(browser):
    page = browser.new_context(viewport={"width": 1024, "height": 768}).new_page()
    page.set_default_timeout(TIMEOUT * 1000)
    return page


def wait_for_result(page):
    """Wait until every change is sent, and the result is that of the last."""
    page.wait_for_load_state()
    page.locator("html:not(.sending):not(:has([aria-busy=true]))").wait_for()
