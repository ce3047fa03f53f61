"""Headless Chromium with no GPU, and a page open in it."""

import json
import os
import shutil
from contextlib import contextmanager

import pytest
from selenium import webdriver
from selenium.webdriver.common.actions.action_builder import ActionBuilder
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

    def open(self, path):
        self.driver.get(path.as_uri())
        self.settle()

    @contextmanager
    def as_phone(self):
        screen = {"width": 390, "height": 844, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        try:
            yield
        finally:
            self.driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})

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

    def mouse(self, selector, start, end=None):
        """Click, or drag, at pixels within an element."""
        script = """arguments[0].scrollIntoView({block: 'center'});
            const {x, y} = arguments[0].getBoundingClientRect(); return [x, y]"""
        left, top = self.run(script, self.find(selector))
        actions = ActionBuilder(self.driver, duration=0)
        pointer = actions.pointer_action
        pointer.move_to_location(round(left + start[0]), round(top + start[1])).pointer_down()
        if end:
            pointer.move_to_location(round(left + end[0]), round(top + end[1]))
        pointer.pointer_up()
        actions.perform()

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
