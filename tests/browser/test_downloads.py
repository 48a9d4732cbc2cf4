import csv
import io
from xml.etree import ElementTree

import pytest
from PIL import Image
from playwright.sync_api import expect

from benchmarks import harness


def download(page, panel, kind):
    panel.get_by_role("button", name="Download").click()
    with page.expect_download() as started:
        panel.get_by_role("button", name=kind, exact=True).click()
    return started.value


@pytest.mark.parametrize(
    ("view", "selector", "words"),
    [("equilibrium", ".mq-chart", "time (minutes)"), ("mechanism", ".mq-diagram", "0.8")],
)
def test_each_download_opens_and_is_on_white_even_in_the_dark(page, visit, tmp_path, view, selector, words):
    page.emulate_media(color_scheme="dark")
    panel = visit(f"queues?lesson=mm1&view={view}").locator(selector).first

    svg = ElementTree.fromstring(download(page, panel, "SVG").path().read_bytes())
    assert svg.tag.endswith("svg") and words in "".join(svg.itertext())

    picture = Image.open(download(page, panel, "PNG").path()).convert("RGBA")
    assert picture.width >= 2800 and picture.getpixel((2, 2)) == (255, 255, 255, 255)
    assert len(picture.getcolors(10**6)) > 50

    rows = list(csv.reader(io.StringIO(download(page, panel, "CSV").path().read_text("utf-8-sig"))))
    assert len(rows) > 10 and any(words in row for row in rows)

    if selector == ".mq-diagram":
        assert download(page, panel, "TikZ").path().read_text().count(r"\draw") == len(rows) - 1

    download(page, panel, "HTML").save_as(tmp_path / "figure.html")
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto((tmp_path / "figure.html").as_uri())
    expect(
        page.locator(harness.DRAWN_CHART if selector == ".mq-chart" else "[data-node]").first
    ).to_be_attached()
    assert not [url for url in requested if url.startswith("http")]


def test_matrices_download_as_latex(visit):
    page = visit("ctmc?lesson=jump-chain")
    page.get_by_text("More settings").click()
    with page.expect_download() as started:
        page.get_by_role("button", name="Matrices as LaTeX").click()
    assert r"-2 & 2 & 0 \\ 0 & -1 & 1 \\ 1.5 & 1.5 & -3" in started.value.path().read_text()
