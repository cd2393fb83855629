"""The page of a sweep in a real browser."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

Hgb = Callable[..., Any]

CYCLE = "--matrix cycle.csv --vary r=0:8:9"


def open_page(hgb: Hgb, browser: webdriver.Chrome, options: str, *more: str) -> Any:
    """Returns the points of the JSON."""
    Path("cycle.csv").write_text("from,to,rate\nA,B,1\nB,C,2\nC,A,r\n")
    answer = hgb(f"sweep {options} --eigenvalues --plot page.html", *more)
    browser.get(Path("page.html").resolve().as_uri())
    return answer["points"]


def text(browser: webdriver.Chrome, name: str) -> str:
    return browser.find_element(By.ID, name).text.replace("−", "-")


def chosen(browser: webdriver.Chrome) -> tuple[complex, int]:
    value, multiplicity = text(browser, "chosen").split(" = ")[-1].split(", multiplicity ")
    return complex(value.replace(" ", "").replace("i", "j")), int(multiplicity)


def pointed_at(browser: webdriver.Chrome) -> list[tuple[complex, int]]:
    """What the page says of each eigenvalue, from the largest down."""
    shown = []
    for index in range(len(browser.find_elements(By.CSS_SELECTOR, "#plane circle"))):
        dot = browser.find_elements(By.CSS_SELECTOR, "#plane circle")[index]
        ActionChains(browser, duration=0).move_to_element(dot).perform()
        shown.append(chosen(browser))
    return sorted(shown, key=lambda own: (-own[0].real, -own[0].imag))


@pytest.mark.parametrize(("options", "name"), [(CYCLE, "r"), ("-n 5 --vary x2=0:2:3", "x2")])
def test_the_slider_shows_the_points_of_the_json(hgb: Hgb, browser: webdriver.Chrome, options: str, name: str) -> None:
    browser.set_window_size(1000, 900)
    points = {point[name]: point for point in open_page(hgb, browser, options)}
    slider = browser.find_element(By.ID, "slider")

    for _ in range(int(slider.get_property("max")) + 1):
        if point := points.pop(float(text(browser, "at")), None):
            assert float(text(browser, "gap")) == pytest.approx(point["gap"], rel=1e-9)
            listed = point["eigenvalues"]
            values, multiplicities = zip(*pointed_at(browser), strict=True)
            assert list(values) == pytest.approx([complex(own["re"], own["im"]) for own in listed], rel=1e-9)
            assert list(multiplicities) == [own["multiplicity"] for own in listed]
        slider.send_keys(Keys.ARROW_RIGHT)

    assert points == {}
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert browser.get_log("browser") == []


def test_the_keyboard_reaches_the_exceptional_points(hgb: Hgb, browser: webdriver.Chrome) -> None:
    open_page(hgb, browser, CYCLE)
    for r in [3 - math.sqrt(8), 3 + math.sqrt(8)]:
        browser.find_element(By.ID, "next").send_keys(Keys.ENTER)
        assert float(text(browser, "at")) == pytest.approx(r, abs=1e-4)
        assert "exceptional point" in text(browser, "remarks")

    ActionChains(browser).send_keys(Keys.TAB, Keys.ARROW_RIGHT, Keys.ARROW_RIGHT).perform()
    assert chosen(browser) == (pytest.approx(-3 - math.sqrt(2), abs=1e-4), 2)


def test_the_page_fits_a_phone_and_its_title_stays_text(hgb: Hgb, browser: webdriver.Chrome) -> None:
    title = "</title><img src=x>&amp;{script}"
    phone = {"width": 360, "height": 740, "deviceScaleFactor": 2, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    open_page(hgb, browser, CYCLE, "--title", title)
    width = browser.execute_script("return document.documentElement.scrollWidth")
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})

    assert width == 360
    assert browser.find_element(By.TAG_NAME, "h1").text == title
    assert browser.get_log("browser") == []
