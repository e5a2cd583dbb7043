"""drive.py chromium|firefox CHECKS.js STEP...: works pages through WebDriver BiDi.

A step is one of:
    NAME.html         opens that page; a query or a fragment may follow
    reload            opens the page's present address again
    phone, desktop    sizes the window; it begins as a desktop's
    NAME.png          saves a picture of the window
    NAME              runs that function of CHECKS.js, which may use those of checks.js

Downloads go to the working directory. A message in the console is a failure.
"""

import base64
import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import websocket

HERE = Path(__file__).parent
PATIENCE = 120  # seconds
WINDOWS = {"phone": {"width": 360, "height": 640}, "desktop": {"width": 1100, "height": 800}}
CHROMIUM_FLAGS = (
    "--headless --disable-gpu --enable-unsafe-swiftshader --disable-quic --no-first-run "
    "--disable-background-networking --disable-component-update --disable-sync"
)


def wait_for(find: Callable[[], Any], what: str) -> Any:
    deadline = time.monotonic() + PATIENCE
    while not (found := find()):
        if time.monotonic() > deadline:
            sys.exit(f"waited in vain for {what}")
        time.sleep(0.05)
    return found


@contextlib.contextmanager
def server(command: list[str], home: Path, announcement: str) -> Iterator[str]:
    """Gives the port that the command announces. Ends it and its children afterwards."""
    log = home / "log"
    with log.open("w") as output:
        process = subprocess.Popen(
            command,
            stdout=output,
            stderr=output,
            env={**os.environ, "HOME": str(home), "TMPDIR": str(home)},
            start_new_session=True,
        )

    def find_port() -> re.Match[str] | None:
        if process.poll() is not None:
            sys.exit(f"{command[0]} ended: {log.read_text()}")
        return re.search(announcement + r"(\d+)\D", log.read_text())

    try:
        yield wait_for(find_port, command[0])[1]
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


class Session:
    def __init__(self, address: str) -> None:
        self.socket = websocket.create_connection(
            address, PATIENCE, suppress_origin=True, http_no_proxy=["*"]
        )
        self.context = ""

    def call(self, method: str, **parameters: Any) -> Any:
        self.socket.send(json.dumps({"id": 1, "method": method, "params": parameters}))
        while True:
            message = json.loads(self.socket.recv())
            if message["type"] == "success":
                return message["result"]
            if message["type"] == "error":
                sys.exit(f"{method}: {message['message']}")
            if message["method"] == "log.entryAdded":
                sys.exit(f"the console has: {message['params']['text']}")

    def call_page(self, method: str, **parameters: Any) -> Any:
        return self.call(method, context=self.context, **parameters)

    def evaluate(self, code: str) -> Any:
        target = {"context": self.context}
        answer = self.call("script.evaluate", expression=code, target=target, awaitPromise=True)
        if answer["type"] == "exception":
            sys.exit(answer["exceptionDetails"]["text"])
        return answer["result"].get("value")


@contextlib.contextmanager
def chromium(home: Path) -> Iterator[Session]:
    flags = [*CHROMIUM_FLAGS.split(), f"--user-data-dir={home / 'profile'}"]
    options = {
        "binary": shutil.which("chromium"),
        "args": flags + ["--no-sandbox"] * (os.geteuid() == 0),
        "prefs": {"download.default_directory": str(Path.cwd())},
    }
    wanted = {"alwaysMatch": {"webSocketUrl": True, "goog:chromeOptions": options}}
    with server(["chromedriver", "--port=0"], home, "successfully on port ") as port:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        request = json.dumps({"capabilities": wanted}).encode()
        with direct.open(f"http://127.0.0.1:{port}/session", request, PATIENCE) as answer:
            address = json.load(answer)["value"]["capabilities"]["webSocketUrl"]
        yield Session(address)


@contextlib.contextmanager
def firefox(home: Path) -> Iterator[Session]:
    downloads = f'user_pref("browser.download.dir", {json.dumps(str(Path.cwd()))});\n'
    (home / "user.js").write_text((HERE / "firefox.js").read_text() + downloads)
    program = shutil.which("firefox-esr") or "firefox"
    command = [program, "--headless", "--no-remote", "--profile", str(home)]
    with server([*command, "--remote-debugging-port=0"], home, "ws://127.0.0.1:") as port:
        session = Session(f"ws://127.0.0.1:{port}/session")
        session.call("session.new", capabilities={})
        yield session


def run_check(session: Session, name: str) -> None:
    request = json.loads(session.evaluate(f"driver.begin({name})"))
    while request[0] != "passed":
        kind, detail = request
        answer = None
        if kind == "failed":
            sys.exit(f"{name}: {detail}")
        elif kind == "act":
            session.call_page("input.performActions", actions=[detail])
        else:
            file = Path(detail)
            wait_for(lambda file=file: file.exists() and file.stat().st_size, detail)
            answer = file.read_text(errors="replace")
        request = json.loads(session.evaluate(f"driver.next({json.dumps(answer)})"))
    session.evaluate("pageIsSound()")


def take_step(session: Session, step: str, checks: str) -> None:
    if step in WINDOWS:
        session.call_page("browsingContext.setViewport", viewport=WINDOWS[step])
    elif step.endswith(".png"):
        picture = session.call_page("browsingContext.captureScreenshot")
        Path(step).write_bytes(base64.b64decode(picture["data"]))
    elif step == "reload" or ".html" in step:
        here = session.evaluate("location.href")
        for url in "about:blank", here if step == "reload" else f"{Path.cwd().as_uri()}/{step}":
            session.call_page("browsingContext.navigate", url=url, wait="complete")
        script = "Object.assign(document.createElement('script'), {text: %s})"
        session.evaluate(f"document.head.append({script % json.dumps(checks)})")
    else:
        run_check(session, step)


def main(browser: str, checks_file: str, *steps: str) -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("terminated"))
    checks = (HERE / "checks.js").read_text() + Path(checks_file).read_text()
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home,
        {"chromium": chromium, "firefox": firefox}[browser](Path(home)) as session,
    ):
        # In the first tab, the keys would go to the address bar.
        session.context = session.call("browsingContext.create", type="tab")["context"]
        session.call("session.subscribe", events=["log.entryAdded"])
        for step in "desktop", *steps:
            take_step(session, step, checks)


if __name__ == "__main__":
    main(*sys.argv[1:])
