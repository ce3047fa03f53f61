"""Headless Chromium with no GPU, and a page open in it."""

import json
import os
import shutil
import time
from contextlib import contextmanager

import pytest
from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    " --disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1400,1200"
)


class Browser:
    def __init__(self):
        binary, driver = shutil.which("chromium"), shutil.which("chromedriver")
        if not binary or not driver:
            pytest.skip("chromium and chromedriver are not installed")
        options = webdriver.ChromeOptions()
        options.binary_location = binary
        as_root = hasattr(os, "geteuid") and os.geteuid() == 0
        for flag in FLAGS.split() + ["--no-sandbox"] * as_root:
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        self.driver = webdriver.Chrome(options, webdriver.ChromeService(driver))
        self.run = self.driver.execute_script
        self.send = self.driver.execute_cdp_cmd
        self._clock = time.time()

    def open(self, path):
        self.driver.get(path.as_uri())
        self.settle()

    @contextmanager
    def as_phone(self):
        screen = {"width": 390, "height": 844, "deviceScaleFactor": 1, "mobile": True}
        self.send("Emulation.setDeviceMetricsOverride", screen)
        self.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
        try:
            yield
        finally:
            self.send("Emulation.setTouchEmulationEnabled", {"enabled": False})
            self.send("Emulation.clearDeviceMetricsOverride", {})

    def wait(self, condition):
        return WebDriverWait(self.driver, 60, 0.05).until(lambda _: condition())

    def settle(self):
        painted = """return [...document.querySelectorAll('.plot')]
            .every((plot) => !plot.offsetParent || plot.ariaBusy === 'false')"""
        self.wait(lambda: self.run(painted))

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
        return self.run(script, selector)

    def mouse(self, selector, *path, times=1):
        """Click, or drag along a path, at pixels within an element."""
        for kind, place, timestamp in self._strokes(selector, path, times):
            event = {"type": ("mousePressed", "mouseMoved", "mouseReleased")[kind], **place}
            button = {"button": "left", "buttons": int(kind < 2), "clickCount": 1}
            self.send("Input.dispatchMouseEvent", event | button | {"timestamp": timestamp})

    def touch(self, selector, *path, times=1):
        """The same with a finger."""
        for kind, place, timestamp in self._strokes(selector, path, times):
            event = {"type": ("touchStart", "touchMove", "touchEnd")[kind], "timestamp": timestamp}
            self.send("Input.dispatchTouchEvent", event | {"touchPoints": [place] * (kind < 2)})

    def _strokes(self, selector, path, times):
        """Presses (0), moves (1) and releases (2), stamped so that a busy machine changes nothing.

        Gestures are a second apart, and each rests before its release so that nothing is flung.
        """
        script = """arguments[0].scrollIntoView({block: 'center'});
            const {x, y} = arguments[0].getBoundingClientRect();
            requestAnimationFrame(() => requestAnimationFrame(() => arguments[1]([x, y])))"""
        left, top = self.driver.execute_async_script(script, self.find(selector))
        first, *rest = places = [{"x": left + x, "y": top + y} for x, y in path]
        self._clock += 1
        for kind, place in [(0, first), *((1, each) for each in rest), (2, places[-1])] * times:
            self._clock += 0.1
            yield kind, place, self._clock

    def complaints(self):
        """What the console has said, and what a report has asked for beyond itself."""
        said = [entry["message"] for entry in self.driver.get_log("browser")]
        for entry in self.driver.get_log("performance"):
            event = json.loads(entry["message"])["message"]
            if event["method"] == "Network.requestWillBeSent":
                page, url = event["params"]["documentURL"], event["params"]["request"]["url"]
                if page.startswith("file:") and url != page and not url.startswith("data:"):
                    said.append(url)
        return said
