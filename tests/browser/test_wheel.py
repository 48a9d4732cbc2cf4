import shutil
import subprocess
import sys
import zipfile

from playwright.sync_api import expect

from benchmarks import harness


def test_the_wheel_runs_from_any_folder_and_claims_no_common_name(page, tmp_path):
    source, installed = tmp_path / "source", tmp_path / "installed"
    clutter = shutil.ignore_patterns(".venv", ".git", ".*_cache", "__pycache__", "build", "*.egg-info")
    shutil.copytree(harness.ROOT, source, ignore=clutter)
    subprocess.run(
        [sys.executable, "-m", "build", "-qq", "--no-isolation", "-o", tmp_path, source], check=True
    )
    (wheel,) = tmp_path.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(installed)
    assert {path.name for path in installed.iterdir() if "dist-info" not in path.name} == {
        "mq_core",
        "mq_ui",
        "mq_lessons",
    }

    port = harness.free_port()
    with harness.running(
        [sys.executable, "-m", "mq_ui.cli", "--no-browser", f"--port={port}"], port, installed
    ) as server:
        harness.open_lesson(page, f"{server.url}queues?lesson=mm1")
        expect(page.locator(".mq-sentence")).to_contain_text("busy 80%")
        expect(page.get_by_test_id("stApp")).to_have_css("color", "rgb(29, 36, 51)")
