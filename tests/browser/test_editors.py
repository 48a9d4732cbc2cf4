import re

from playwright.sync_api import expect

from benchmarks import harness

CHAIN = "ctmc?lesson=jump-chain"


def open_editor(visit, link):
    page = visit(link)
    page.locator(".mq-edit").click()
    return page


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")


def test_editing_one_form_of_the_chain_changes_the_other_and_follows_to_the_next_lesson(visit):
    page = open_editor(visit, f"{CHAIN}&chain=rates:a,0,1,0;b,0,0,2;c,3,0,0")
    enter(page, "a to c", "3")
    expect(page.get_by_label("a to a")).to_have_value("−4")
    page.get_by_role("button", name="Jump matrix and exit rates").click()
    expect(page.get_by_label("Exit rate of a")).to_have_value("4")
    expect(page.get_by_label("a to c")).to_have_value("0.75")

    enter(page, "a to c", "1/2")
    expect(page.locator(".mq-editor .mq-error").first).to_contain_text("0.75")
    expect(page.get_by_label("a to c")).to_have_value("1/2")
    enter(page, "a to b", "0,5")
    expect(page.locator(".mq-editor .mq-error").first).to_be_hidden()
    expect(page).to_have_url(re.compile("chain=jump:a,4,0,0~c5,1/2"))

    page.get_by_role("link", name="Balance", exact=True).click()
    expect(page).to_have_url(re.compile("lesson=balance&.*chain=jump:a,4,0,0~c5,1/2"))


def test_states_are_added_renamed_and_removed_and_names_stay_text(visit):
    page = open_editor(visit, f"{CHAIN}&view=diagrams&chain=rates:a,0,1;b,2,0")
    page.get_by_role("button", name="Add state").click()
    enter(page, "Name of state 3", "<b>x</b>")
    expect(page.locator(".mq-diagram").first).to_contain_text("<b>x</b>")
    assert page.locator(".mq-workbench b").count() == 0
    page.get_by_role("button", name="Remove a", exact=True).click()
    expect(page.locator(".mq-diagram").first.locator("[data-node]")).to_have_count(2)


def test_a_pasted_matrix_is_mended_on_request_then_saved_and_opened_again(visit):
    page = open_editor(visit, CHAIN)
    page.get_by_text("Paste a matrix").click()
    page.locator(".mq-editor textarea").fill("[-1 2; 1 -2]")
    page.get_by_role("button", name="Read it").click()
    page.locator(".mq-report").get_by_role("button", name=re.compile("transpose", re.I)).click()
    expect(page.locator(".mq-report")).to_contain_text("2 states")
    expect(page.get_by_label("1 to 0")).to_have_value("2")

    with page.expect_download() as saved:
        page.get_by_role("button", name="Save to a file").click()
    page.get_by_role("button", name="Reset").click()
    expect(page.locator(".mq-editor tbody tr")).to_have_count(3)
    page.locator(".mq-editor input[type=file]").set_input_files(saved.value.path())
    expect(page.locator(".mq-editor tbody tr")).to_have_count(2)
    expect(page.get_by_label("1 to 0")).to_have_value("2")


def test_clicking_a_state_ticks_it_in_the_list(visit):
    page = visit("reversibility?lesson=truncation")
    box = page.locator(".mq-subset input").first
    was_kept = box.is_checked()
    page.locator(".mq-clickable [data-node]").first.click()
    expect(box).to_be_checked(checked=not was_kept)


def test_an_uploaded_log_is_measured_and_stays_out_of_the_link(visit):
    page = visit("queues?lesson=your-data")
    before = page.locator(".mq-sentence").inner_text()
    page.locator(".st-key-intake summary").click()
    page.locator(".st-key-intake input[type=file]").set_input_files(
        harness.ROOT / "tests/samples/help-desk.csv"
    )
    expect(page.locator(".mq-sentence")).not_to_have_text(before)
    expect(page.locator(".mq-workbench")).not_to_contain_text(re.compile("generated", re.I))
    assert len(page.url) < 400
    page.locator(".mq-sheet", has_text="Rows used").get_by_role("button", name="Download").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV", exact=True).click()
    assert download.value.suggested_filename == "your-data-rows-used.csv"
    assert len(download.value.path().read_text("utf-8-sig").splitlines()) == 201
