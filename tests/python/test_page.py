"""The coordinator's page in headless Chromium, on a cluster with credentials. TTN_SCREENSHOTS names a folder for pictures."""
import os
import shutil
from pathlib import Path

import pytest
from samples import PATIENCE, brickwork

webdriver = pytest.importorskip("selenium.webdriver")
pytestmark = pytest.mark.skipif(not shutil.which("chromedriver"), reason="Chromium's driver is not installed")

HOSTILE = "<img src=x onerror=\"document.title='run'\"><b>&amp;"


class Page:
    def __init__(self, browser):
        self.browser = browser

    def __getitem__(self, selector):
        return self.browser.find_element("css selector", selector)

    def until(self, script):
        return webdriver.support.wait.WebDriverWait(self.browser, PATIENCE, 0.05).until(
            lambda _: self.browser.execute_script(f"const $ = (s) => document.querySelector(s); return {script}"))

    def submit(self, source, **fields):
        for name, text in {"source": source, "name": "", "observables": "", "max_bond": "", **fields}.items():
            self.browser.execute_script("arguments[0].value = arguments[1]", self[f"#{name}"], text)
        before = self.browser.current_url
        self["#submit button"].send_keys(webdriver.Keys.ENTER)
        self.until(f"location.href !== {before!r} && $('#job-title').textContent.includes(location.hash.slice(1))")

    def photograph(self, name):
        if folder := os.environ.get("TTN_SCREENSHOTS"):
            self.browser.save_screenshot(Path(folder, f"{name}.png"))


@pytest.fixture(scope="module")
def browser():
    import selenium.webdriver.support.wait  # noqa: F401

    options = webdriver.ChromeOptions()
    options.accept_insecure_certs = True
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    for flag in ("--headless", "--disable-gpu", "--no-proxy-server", "--no-first-run", *quiet, *as_root):
        options.add_argument(flag)
    with webdriver.Chrome(service=webdriver.chrome.service.Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


@pytest.fixture
def locked(browser, members):
    browser.set_window_size(1360, 900)
    browser.get(members.address)
    browser.execute_script("sessionStorage.clear()")
    browser.refresh()
    page = Page(browser)
    page.until("!$('#sign-in').hidden")
    yield page
    assert [entry["message"] for entry in browser.get_log("browser") if "401" not in entry["message"]] == []


@pytest.fixture
def page(locked, members):
    locked.browser.switch_to.active_element.send_keys((members.secrets / "token").read_text().strip() + webdriver.Keys.ENTER)
    locked.until("document.querySelectorAll('#workers li').length === 2")
    return locked


def test_without_the_token_it_shows_nothing(locked):
    locked["#token"].send_keys("wrong" + webdriver.Keys.ENTER)

    assert locked.until("$('#refused').textContent")
    assert not locked["#cluster"].is_displayed() and "127.0.0.1:" not in locked.browser.page_source
    locked.photograph("sign-in")


def test_a_pasted_circuit_gets_its_report(page):
    page.submit(brickwork(40, 24), name="brickwork-40.qasm", observables="Z0 Z1\n\nX17", max_bond="8")

    page.until("$('#job-state').textContent.startsWith('done')")

    assert "Approximate result" in page["#picture"].text and "X17" in page["#picture"].text
    assert page["#picture svg.tree"].is_displayed()
    page.photograph("report")


def test_a_running_job_shows_its_workers_and_growing_bonds_and_is_cancelled_by_keyboard(page):
    page.submit(brickwork(32, 300), name="brickwork-32.qasm", max_bond="96")

    page.until("new Set([...document.querySelectorAll('#picture circle')].map((dot) => dot.getAttribute('fill'))).size === 2")
    page.until("$('#picture').textContent.includes('bond 96') && $('#job-progress').value > 0.08")
    page.photograph("running")
    page.browser.switch_to.active_element.send_keys(webdriver.Keys.TAB)
    page.browser.switch_to.active_element.send_keys(webdriver.Keys.ENTER)

    assert page.until("$('#job-state').textContent.startsWith('cancelled')")


def test_a_long_path_is_cut_at_its_start(page):
    page.submit("qreg q[1];", name="/home/someone" + "/experiments" * 12 + "/bell-2.qasm")
    page.until("$('#jobs .name').textContent.endsWith('bell-2.qasm')")

    name, room = page["#jobs .name"].rect, page["#jobs .path"].rect

    assert name["x"] < room["x"] and name["x"] + name["width"] == pytest.approx(room["x"] + room["width"], abs=2)
    page.photograph("long-path")


def test_names_circuits_and_errors_stay_text_on_a_narrow_screen(page):
    page.browser.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride", {"width": 360, "height": 1200, "deviceScaleFactor": 1, "mobile": True})
    page.submit(f"qreg q[1]; {HOSTILE}", name=HOSTILE * 3)

    assert HOSTILE in page.until("$('#job-error').textContent")
    assert HOSTILE in page["#job-line"].get_attribute("textContent")
    assert page["#job-title"].text.startswith(HOSTILE)
    assert page.until("!$('img') && document.title !== 'run' && document.documentElement.scrollWidth <= 360")
    page.photograph("narrow")
    page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
