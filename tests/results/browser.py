"""Opens reports in headless Chromium.

  browser.py REPORT.html PICTURE.png    saves a picture of the whole page, and prints any fault
"""
import json
import shutil
import sys
from pathlib import Path
from typing import Any

FLAGS = ("--headless=new", "--no-sandbox", "--disable-dev-shm-usage", "--window-size=1360,1000",
         # WebGL without a graphics card.
         "--use-angle=swiftshader", "--enable-unsafe-swiftshader",
         # The browser itself must not reach out either.
         "--disable-background-networking", "--disable-component-update",
         "--host-resolver-rules=MAP * ~NOTFOUND")


def available() -> bool:
    return bool(shutil.which("chromium") and shutil.which("chromedriver"))


def start() -> Any:
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service
    options = webdriver.ChromeOptions()
    for flag in FLAGS:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    driver = webdriver.Chrome(service=Service(str(shutil.which("chromedriver"))), options=options)
    driver.set_script_timeout(240)
    return driver


def open_report(driver: Any, report: Path) -> list[str]:
    """Waits for every figure. Returns the console's errors and whatever else the page requested."""
    address = report.resolve().as_uri()
    driver.get(address)
    driver.execute_async_script("""
        const wait = () => document.body.dataset.drawn || !document.querySelector(".drawing")
            ? arguments[0]() : setTimeout(wait, 100);
        wait();""")
    faults = [entry["message"] for entry in driver.get_log("browser") if entry["level"] == "SEVERE"]
    events = [json.loads(entry["message"])["message"] for entry in driver.get_log("performance")]
    requests = [event["params"]["request"]["url"] for event in events
                if event["method"] == "Network.requestWillBeSent"
                and event["params"]["documentURL"] == address]
    assert address in requests, "requests are not being recorded"
    return faults + [url for url in requests
                     if url != address and not url.startswith(("data:", "blob:"))]


def save_picture(driver: Any, picture: Path) -> None:
    driver.set_window_size(1360, driver.execute_script("return document.body.scrollHeight") + 220)
    driver.execute_script(
        "document.querySelectorAll('.modebar-container').forEach((bar) => bar.remove())")
    driver.execute_async_script("setTimeout(arguments[0], 1500)")
    driver.save_screenshot(str(picture))


if __name__ == "__main__":
    with start() as browser:
        print(*open_report(browser, Path(sys.argv[1])), sep="\n")
        save_picture(browser, Path(sys.argv[2]))
