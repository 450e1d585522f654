"""Opens reports in headless Chromium. Usage: report_test.py WALLFLUX SAMPLE_RESULT."""
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import browser

SKIPPED = 77
CAMPAIGN = Path(__file__).resolve().parents[2] / "cases/campaign/case.toml"
AWKWARD = '</script><img src=x.png onerror=alert(1)> <b>"wall"</b> & é'


def texts(driver: Any, selector: str) -> list[str]:
    return list(driver.execute_script(
        "return [...document.querySelectorAll(arguments[0])].map((node) => node.textContent)",
        selector))


def open_cleanly(driver: Any, folder: Path) -> None:
    faults = browser.open_report(driver, folder / "report.html")
    assert not faults, faults
    assert len(texts(driver, ".js-plotly-plot")) == len(texts(driver, ".drawing")) > 0
    assert not texts(driver, ".no-webgl")


def check_sample(driver: Any, folder: Path) -> None:
    open_cleanly(driver, folder)
    assert not texts(driver, "img, b"), "a name became markup"
    for selector in ("h1", ".answer li", ".doubtful li", "h3", "td", ".legendtext", ".ytick text"):
        assert AWKWARD in texts(driver, selector), selector
    assert f"{AWKWARD} [W/(m²·K)]" in texts(driver, ".ytitle")
    assert len(texts(driver, ".gl-container canvas")) == 2
    curves = driver.execute_script("""return [...document.querySelectorAll(".drawing")]
        .find((drawing) => drawing.data[0].fill).data""")
    assert [2, 3, None, 3, 1] in [curve["y"] for curve in curves]
    modes = [curve["mode"] for curve in curves]
    assert "markers" not in modes[modes.index("lines"):], "points lie over a line"


def check_steady_run(driver: Any, folder: Path) -> None:
    open_cleanly(driver, folder)
    assert "mean h" in texts(driver, ".answer li")[0]
    assert texts(driver, ".verdict")
    titles = " | ".join(texts(driver, "h3")).lower()
    for figure in ("the part", "unrolled", "h along the hole", "measured less computed", "budget",
                   "regularisation", "genetic algorithm"):
        assert figure in titles, (figure, titles)
    assert "Gnielinski *" in texts(driver, ".legendtext")
    assert "material.conductivity" in texts(driver, ".keys td")
    assert "95% interval" in " ".join(texts(driver, "header p"))
    assert not [text for text in texts(driver, "h3, th") if "_" in text]
    assert driver.execute_script("""
        const box = (drawing, part) => drawing.querySelector(part).getBoundingClientRect();
        return [...document.querySelectorAll(".drawing:has(.legend)")].every(
            (drawing) => box(drawing, ".modebar").bottom <= box(drawing, ".legend").top)""")


def check_svg(driver: Any, folder: Path) -> None:
    driver.execute_cdp_cmd("Page.setDownloadBehavior",
                           {"behavior": "allow", "downloadPath": str(folder)})
    driver.execute_script("document.querySelector('[data-title=\"Save as SVG\"]').click()")
    for _ in range(300):
        if not any(folder.glob("*.svg")):
            time.sleep(0.1)
    assert "Distance from the inlet" in next(folder.glob("*.svg")).read_text()


def check_pixel_run(driver: Any, folder: Path) -> None:
    open_cleanly(driver, folder)
    titles = texts(driver, "h3")
    assert titles[0] == "Heat transfer coefficient"
    across = driver.execute_script(
        "return [...document.querySelectorAll('.drawing')].map((d) => d.data.at(-1).x)")
    assert across[0] == across[titles.index("Laterally averaged h")]


def check_campaign(driver: Any, folder: Path) -> None:
    open_cleanly(driver, folder)
    legend = " | ".join(texts(driver, ".legendtext"))
    assert "Nu = " in legend and "Dittus" in legend, legend
    driver.execute_script("document.querySelector('td a').click()")
    assert driver.title.startswith("Point flow-04")


def main(program: str, sample: str) -> int:
    if not browser.available():
        print("Chromium is not set up: run scripts/setup test")
        return SKIPPED
    with tempfile.TemporaryDirectory() as name, browser.start() as driver:
        folder = Path(name)
        subprocess.run([sample, folder / "sample"], check=True)
        check_sample(driver, folder / "sample")
        subprocess.run([program, "run", CAMPAIGN, "--out", folder / "campaign", "--quiet",
                        "--set", "mesh.refinement=0.6"], check=True)
        check_steady_run(driver, folder / "campaign/points/flow-08")
        check_svg(driver, folder)
        check_campaign(driver, folder / "campaign")
        subprocess.run([program, "run", CAMPAIGN.parents[1] / "film-cooling/case.toml",
                        "--out", folder / "film", "--quiet"], check=True)
        check_pixel_run(driver, folder / "film")
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
