"""Drives Chromium through its DevTools protocol, over a pipe, with a real mouse and real keys."""

import base64
import itertools
import json
import os
import select
import shutil
import subprocess

FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update "
    "disable-sync disable-extensions hide-scrollbars remote-debugging-pipe"
)
KEY_CODES = {"Tab": 9, " ": 32, "End": 35, "Home": 36, "ArrowLeft": 37, "ArrowRight": 39}
TIMEOUT = 120  # s


def find_chromium():
    """The browser's path, or None. It is always None on Windows, where the pipe works differently."""
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    return next(found, None) if os.name == "posix" else None


class Chromium:
    """One tab. ``events`` holds every message that the browser has sent."""

    def __init__(self, folder):
        flags = [f"--{flag}" for flag in FLAGS.split()]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        # It reads from descriptor 3 and writes to 4.
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", find_chromium(), *flags]
        self._process = subprocess.Popen(
            [*command, f"--user-data-dir={folder}/profile", "about:blank"], stdin=-1, stdout=-1, bufsize=0
        )
        self._numbers = itertools.count(1)
        self._unread = b""
        self._session = {}
        self.events = []
        self.call("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(folder), eventsEnabled=True)
        tab = self.call("Target.createTarget", url="about:blank")["targetId"]
        self._session = {"sessionId": self.call("Target.attachToTarget", targetId=tab, flatten=True)["sessionId"]}
        for domain in ("Page", "Runtime", "Log"):
            self.call(f"{domain}.enable")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        # It quits when its pipe closes.
        with self._process:
            self._process.stdin.close()

    def _read(self):
        while b"\0" not in self._unread:
            assert select.select([self._process.stdout], [], [], TIMEOUT)[0], "Chromium does not answer"
            more = self._process.stdout.read(1 << 20)
            assert more, "Chromium has quit"
            self._unread += more
        message, _, self._unread = self._unread.partition(b"\0")
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        number = next(self._numbers)
        self._process.stdin.write(
            json.dumps({"id": number, "method": method, "params": params} | self._session).encode() + b"\0"
        )
        while (message := self._read()).get("id") != number:
            pass
        assert "error" not in message, message
        return message["result"]

    def wait_for(self, method, since, **params):
        """Waits for a matching event at index ``since`` or later."""
        while not any(
            each.get("method") == method and params.items() <= each["params"].items() for each in self.events[since:]
        ):
            self._read()

    def open(self, address, width=1280, height=800):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)
        # The lab then opens paused, and draws only what changes.
        self.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-reduced-motion", "value": "reduce"}])
        since = len(self.events)
        self.call("Page.navigate", url=address)
        self.wait_for("Page.loadEventFired", since)
        self.settle()

    def value(self, expression):
        found = self.call("Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True)
        assert "exceptionDetails" not in found, found
        return found["result"].get("value")

    def until(self, condition):
        """Waits until a JavaScript condition is true, and then until the next frame is drawn."""
        self.value(
            f"new Promise(done => {{ const look = () => ({condition}) "
            "? requestAnimationFrame(() => setTimeout(done)) : setTimeout(look, 20); look() })"
        )

    def settle(self):
        self.until("document.body.ariaBusy === 'false'")

    def text(self, selector):
        return self.value(f"document.querySelector({selector!r}).innerText")

    def box(self, selector):
        node = f"document.querySelector({selector!r})"
        return self.value(f"{node}.scrollIntoView({{block: 'nearest'}}), {node}.getBoundingClientRect().toJSON()")

    def drag(self, selector, start=0.5, by=0.0):
        """Drags from a fraction of the element's width by a number of pixels. The default is a click."""
        box = self.box(selector)
        x = box["x"] + start * box["width"]
        y = box["y"] + box["height"] / 2
        for kind, fraction in (("Pressed", 0), ("Moved", 0.5), ("Moved", 1), ("Released", 1)):
            mouse = {
                "x": x + fraction * by,
                "y": y,
                "button": "left",
                "buttons": int(kind != "Released"),
                "clickCount": 1,
            }
            self.call("Input.dispatchMouseEvent", type=f"mouse{kind}", **mouse)
        self.settle()

    click = drag

    def press(self, selector, *keys):
        self.value(f"document.querySelector({selector!r}).focus()")
        for key, kind in itertools.product(keys, ("keyDown", "keyUp")):
            self.call("Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode=KEY_CODES[key])
        self.settle()

    def download(self, selector):
        since = len(self.events)
        self.click(selector)
        self.wait_for("Browser.downloadProgress", since, state="completed")

    def screenshot(self, path):
        path.write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))

    @property
    def faults(self):
        """Exceptions, and whatever the page's policy refused."""
        kinds = ("Runtime.exceptionThrown", "Log.entryAdded")
        return [each["params"] for each in self.events if each.get("method") in kinds]
