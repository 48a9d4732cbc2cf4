import pytest

from benchmarks import harness


@pytest.fixture(scope="session")
def browser(require):
    require(harness.find_browser(), f"Chromium or Chrome, on PATH or named in {harness.BROWSER_SETTING}")
    with harness.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def site(browser):
    with harness.streamlit_run() as server:
        yield server.url


@pytest.fixture(scope="session")
def context(browser):
    """One context for all tests, so that the browser compiles Plotly and Streamlit once."""
    permissions = ["clipboard-read", "clipboard-write"]
    return browser.new_context(viewport={"width": 1280, "height": 720}, permissions=permissions)


@pytest.fixture
def page(context, site):
    """A tab with nothing stored, which fails its test on a script error, a traceback or an outside request."""
    from playwright.sync_api import expect

    expect.set_options(timeout=20_000)
    page, faults = context.new_page(), []
    stored = {"origin": site.rstrip("/"), "storageTypes": "local_storage"}
    context.new_cdp_session(page).send("Storage.clearDataForOrigin", stored)
    page.on("pageerror", lambda error: faults.append(error.stack or error.message))
    local = ("http://127.0.0.1:", "data:", "blob:", "file:")
    page.on("request", lambda request: request.url.startswith(local) or faults.append(request.url))
    yield page
    faults += page.locator("[data-testid=stException], .katex-error").all_inner_texts()
    page.close()
    assert not faults


@pytest.fixture
def visit(page, site):
    def open_link(link):
        harness.open_lesson(page, site + link)
        return page

    return open_link
