"""The shipped nginx configuration, with real workers."""

import re

import psutil
import pytest
from playwright.sync_api import expect

from benchmarks import harness


@pytest.mark.parametrize("prefix", ["mq-lab/", ""])
def test_a_visitor_downloads_uploads_and_outlives_a_worker(page, require, prefix):
    require(harness.find_nginx(), "nginx")
    with harness.faculty(prefix) as (site, workers):
        harness.open_lesson(page, f"{site}queues?lesson=your-data")
        page.locator(".st-key-intake summary").click()
        page.locator(".st-key-intake input[type=file]").set_input_files(
            harness.ROOT / "tests/samples/help-desk.csv"
        )
        expect(page.locator(".mq-workbench")).not_to_contain_text(re.compile("generated", re.I))

        harness.open_lesson(page, f"{site}queues?lesson=mm1")
        page.get_by_label("Example").select_option("Quiet library counter")
        expect(page).to_have_url(re.compile("arrival=0.3&"))
        page.get_by_role("button", name="Download").first.click()
        with page.expect_download() as download:
            page.get_by_role("button", name="CSV").click()
        assert "time (minutes)" in download.value.path().read_text("utf-8")

        def is_serving(worker):
            return any(
                link.status == "ESTABLISHED" for link in psutil.Process(worker.process.pid).net_connections()
            )

        (busy,) = filter(is_serving, workers)
        busy.process.kill()
        page.wait_for_timeout(500)
        expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-connection-state", "CONNECTED")
        page.get_by_role("button", name="New sample").click()
        expect(page).to_have_url(re.compile("arrival=0.3&.*seed=2"))
        expect(page.locator(".mq-sentence")).to_contain_text("busy 30%")
