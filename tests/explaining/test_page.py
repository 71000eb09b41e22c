"""The page of `explain`, in a real browser."""

import os
import re
import shutil

import pytest

import igf

SCRIPT, LABEL = "</script><script>window.ran=1</script>", "<img src=x onerror=window.ran=1> $x^$ {{7*7}}"


@pytest.fixture(scope="module")
def found():
    prices, sectors = igf.example_market()
    returns = igf.log_returns(prices).rename(columns={"OIL01": SCRIPT})
    return igf.explain(returns, groups=sectors.rename({"OIL01": SCRIPT}).replace("Energy", LABEL))


@pytest.fixture(scope="module")
def browser():
    # On Ubuntu, chromium has no usable sandbox.
    program, driver = shutil.which("google-chrome") or shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("needs chromium and chromedriver on PATH")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = program
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    for flag in [*flags.split(), "host-resolver-rules=MAP * ~NOTFOUND", *["no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(f"--{flag}")
    try:
        opened = webdriver.Chrome(options, webdriver.ChromeService(driver))
    except Exception as error:
        if os.environ.get("IGF_TEST_BROWSER"):
            raise
        pytest.skip(f"the browser does not start here ({type(error).__name__})")
    with opened:
        yield opened


def test_the_page_needs_nothing_outside_itself(found):
    assert all(link.startswith("data:") for link in re.findall(r'(?:src|href)="([^"]*)"', found.to_html()))
    assert "http" not in re.sub(r'"data:[^"]*"', "", found.to_html())


@pytest.mark.parametrize("width", [1200, 360])
def test_the_search_finds_an_asset_and_names_stay_text(found, browser, tmp_path, width):
    found.to_html(tmp_path / "page.html", title=SCRIPT)
    size = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    browser.get((tmp_path / "page.html").as_uri())
    assert browser.find_element("tag name", "h1").text == "3 global factors and 8 local ones"

    def search(words):
        box = browser.find_element("id", "search")
        box.clear()
        box.send_keys(words)
        return browser.find_element("id", "hits").text

    assert search("bank07").startswith("BANK07 Banks")
    assert [card.text for card in browser.find_elements("css selector", ".found .label")] == ["Banks"]
    browser.find_elements("css selector", "#hits button")[-1].click()
    assert browser.execute_script("return scrollY") > 800
    assert search("nothing") == "No asset matches."
    assert search("<script").startswith(f"{SCRIPT} {LABEL}")
    assert browser.execute_script("return [window.ran, document.documentElement.scrollWidth <= innerWidth]") == [
        None,
        True,
    ]


@pytest.mark.slow
def test_a_notebook_shows_the_page_in_a_frame(found, browser, tmp_path):
    (tmp_path / "notebook.html").write_text(f'<meta charset="utf-8">{found._repr_html_()}', encoding="utf-8")
    browser.get((tmp_path / "notebook.html").as_uri())
    browser.switch_to.frame(0)
    browser.find_element("id", "search").send_keys("med03")
    assert browser.find_element("id", "hits").text.startswith("MED03 Health")
