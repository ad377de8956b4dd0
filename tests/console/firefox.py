"""Firefox over WebDriver BiDi, with the few methods of a Playwright page that the tests share.

Playwright itself drives only a Firefox of its own build.
"""

import base64
import json
import shutil
import subprocess
from contextlib import contextmanager
from itertools import count

import pytest
from websockets.sync.client import connect

from tests.service.harness import running, wait_for

# The browser should speak to the test's servers and to nothing else.
PREFERENCES = {"network.dns.disabled": True, "network.proxy.type": 0, "fission.autostart": False}
PREFERENCES |= {"browser.download.folderList": 2, "browser.download.alwaysOpenPanel": False}
# WebDriver's codes for the keys that have names.
CODES = {
    "Backspace": "\ue003",
    "Enter": "\ue006",
    "Shift": "\ue008",
    "Control": "\ue009",
    "Escape": "\ue00c",
    "End": "\ue010",
    "Home": "\ue011",
    "ArrowLeft": "\ue012",
    "ArrowUp": "\ue013",
    "ArrowRight": "\ue014",
    "ArrowDown": "\ue015",
    "F9": "\ue039",
    "F10": "\ue03a",
}
CALL = """async () => {{
    const found = (0, eval)({source});
    const value = await (typeof found === "function" ? found({argument}) : found);
    return JSON.stringify(value ?? null);
}}"""


@contextmanager
def firefox(profile):
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        pytest.skip("Firefox is not installed.")
    chosen = PREFERENCES | {"browser.download.dir": str(profile)}
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in chosen.items())
    (profile / "user.js").write_text("".join(lines))
    command = program, "--headless", "--profile", profile, "--remote-debugging-port", 0
    announcement = profile / "WebDriverBiDiServer.json"
    with running(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
        address = json.loads(wait_for(lambda: announcement.exists() and announcement.read_text()))
        url = f"ws://127.0.0.1:{address['ws_port']}/session"
        with connect(url, proxy=None, max_size=None) as socket:
            yield FirefoxPage(socket)


class FirefoxPage:
    def __init__(self, socket):
        self._socket, self._ids = socket, count()
        self.keyboard = self.touchscreen = self
        self._send("session.new", capabilities={})
        self._tab = self._send("browsingContext.create", type="tab")["context"]

    def goto(self, url):
        self._send("browsingContext.navigate", context=self._tab, url=url, wait="complete")

    def set_viewport_size(self, size):
        self._send("browsingContext.setViewport", context=self._tab, viewport=size)

    def screenshot(self):
        picture = self._send("browsingContext.captureScreenshot", context=self._tab)
        return base64.b64decode(picture["data"])

    def evaluate(self, source, argument=None):
        reply = self._send(
            "script.callFunction",
            functionDeclaration=CALL.format(
                source=json.dumps(source), argument=json.dumps(argument)
            ),
            target={"context": self._tab},
            awaitPromise=True,
        )
        assert reply["type"] == "success", reply["exceptionDetails"]["text"]
        return json.loads(reply["result"]["value"])

    def choose_file(self, path):
        source = 'document.querySelector("input[type=file]")'
        target = {"context": self._tab}
        found = self._send("script.evaluate", expression=source, target=target, awaitPromise=False)
        element = {"sharedId": found["result"]["sharedId"]}
        self._send("input.setFiles", context=self._tab, element=element, files=[str(path)])

    def type(self, text):
        self._strike([["Enter" if key == "\n" else key] for key in text])

    def press(self, chord):
        self._strike([chord.split("+")])

    def tap(self, x, y):
        move = {"type": "pointerMove", "x": round(x), "y": round(y)}
        actions = [move, *({"type": name, "button": 0} for name in ("pointerDown", "pointerUp"))]
        self._perform("pointer", actions, parameters={"pointerType": "touch"})

    def _strike(self, chords):
        actions = [
            {"type": name, "value": CODES.get(key, key)}
            for chord in chords
            for name, keys in (("keyDown", chord), ("keyUp", chord[::-1]))
            for key in keys
        ]
        self._perform("key", actions)

    def _perform(self, device, actions, **options):
        source = {"type": device, "id": device, "actions": actions, **options}
        self._send("input.performActions", context=self._tab, actions=[source])

    def _send(self, method, **params):
        self._socket.send(json.dumps({"id": next(self._ids), "method": method, "params": params}))
        reply = json.loads(self._socket.recv(timeout=60))
        assert reply["type"] == "success", reply
        return reply["result"]
