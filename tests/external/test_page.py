"""report.html in a real browser."""

import base64
import json
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
from selenium import webdriver

Hgb = Callable[..., Any]

SHOWN = "return [...document.querySelectorAll('[data-json]')].map(e => [e.dataset.json, e.innerText])"


def open_alone(browser: webdriver.Chrome) -> Any:
    """Opens a copy of the page with nothing beside it, and returns report.json."""
    Path("alone").mkdir()
    copy = Path(shutil.copy("output/report.html", "alone"))
    browser.get(copy.resolve().as_uri())
    return json.loads(Path("output/report.json").read_text())


def check_shown(report: Any, pointer: str, text: str) -> None:
    value = report
    for key in pointer.split("/")[1:]:
        value = value[int(key)] if isinstance(value, list) else value.get(key)

    if value is None or isinstance(value, bool):
        assert text == {None: "–", True: "yes", False: "no"}[value], pointer
    elif isinstance(value, float):
        digits = 4 if pointer.endswith(("error", "norm", "residual", "bound")) else 12
        assert float(text.replace("−", "-")) == pytest.approx(value, rel=10 ** (1 - digits), abs=0), pointer
    else:
        assert text == (f"{value:,}" if isinstance(value, int) else value), pointer


@pytest.mark.parametrize("board", ["-n 20", "-n 9 --rates geometric:0.1", "--rates 0,0,1", "-n 1"])
def test_the_page_shows_the_numbers_of_the_json(hgb: Hgb, browser: webdriver.Chrome, board: str) -> None:
    hgb(f"report {board}")
    report = open_alone(browser)

    shown = dict(browser.execute_script(SHOWN))
    for pointer, text in shown.items():
        check_shown(report, pointer, text)

    wanted = {"/jordan/verdict"}
    if report["spectrum"]["gap"] is not None:
        wanted |= {"/spectrum/gap", "/spectrum/normalized_gap"}
    for k, eigenvalue in enumerate(report["jordan"]["eigenvalues"]):
        wanted |= {f"/spectrum/eigenvalues/{k}/re", f"/spectrum/eigenvalues/{k}/multiplicity"}
        wanted |= {f"/jordan/eigenvalues/{k}/blocks/{b}/count" for b in range(len(eigenvalue["blocks"]))}
    assert wanted <= shown.keys()

    loaded = browser.execute_script("return [...document.images].map(image => image.naturalWidth > 0)")
    assert loaded == [True] * len(report["figures"])
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert browser.get_log("browser") == []


def test_the_page_fits_a_phone_and_prints(hgb: Hgb, browser: webdriver.Chrome) -> None:
    hgb("report -n 20 --rates harmonic")
    phone = {"width": 360, "height": 740, "deviceScaleFactor": 2, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    open_alone(browser)
    assert browser.execute_script("return document.documentElement.scrollWidth") == 360
    assert base64.b64decode(browser.print_page()).startswith(b"%PDF")
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_a_file_name_stays_text(hgb: Hgb, browser: webdriver.Chrome) -> None:
    name = "<img src=x>&amp;.csv"
    Path(name).write_text("1,2,3\n")
    hgb("report --rates-file", name)
    open_alone(browser)
    assert dict(browser.execute_script(SHOWN))["/inputs/rates_file"] == name
    assert browser.get_log("browser") == []
