"""The home page, the search, the reference pages, and practice with its record."""

import json
import re

import pytest
from playwright.sync_api import expect

from mq_ui import catalog
from mq_ui.study.exercises import numbered
from mq_ui.study.mixed_sets import mixed_set

SET = "practice?pages=ctmc,queues&count=5&seed=3"
STORED = "JSON.parse(localStorage['mq-lab-record'])"


def answer_the_first_and_give_up_on_the_second(page, site):
    page.goto(site + SET)
    (first, number), (second, _) = mixed_set(["ctmc", "queues"], 5, 3)[:2]
    cards, exercise = page.locator(".mq-set > li"), numbered(first.lesson, number)
    expect(cards).to_have_count(5)
    expect(cards.get_by_role("link")).to_have_count(0)
    if exercise.options:
        cards.first.get_by_role("radio").nth(exercise.answer).check()
    else:
        cards.first.get_by_label("Your answer").fill(f"2*{exercise.answer} - {exercise.answer}")
    cards.first.get_by_role("button", name="Check").click()
    expect(cards.first.get_by_role("status")).to_contain_text("Right")
    cards.nth(1).get_by_text("Worked solution").click()
    expect(page.get_by_text("solved: 1. Missed: 1.")).to_be_visible()
    return first, second


def test_the_home_page_leads_to_every_lesson(page, site):
    page.goto(site)
    for entry in catalog.course().values():
        expect(page.get_by_role("link", name=entry.lesson.title)).to_be_visible()
    page.get_by_role("link", name="Start here").click()
    expect(page.get_by_role("heading", level=1)).to_have_text(
        next(iter(catalog.course().values())).lesson.title
    )


def test_a_search_from_a_lesson_opens_the_view_that_shows_the_term(visit):
    page = visit("queues?lesson=mm1")
    page.keyboard.press("/")
    page.get_by_role("searchbox").press_sequentially("hitting time")
    expect(page.locator(".mq-results li").first).to_contain_text("Classes")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="How long it takes")).to_have_attribute("aria-pressed", "true")


def test_the_record_marks_the_home_page_offers_what_was_missed_and_is_cleared(page, site):
    solved, missed = answer_the_first_and_give_up_on_the_second(page, site)
    assert page.evaluate(STORED)["version"] == 1
    with page.expect_download() as download:
        page.get_by_role("button", name="Download as LaTeX").click()
    assert download.value.path().read_text().count(r"\section") == 2
    page.goto(site)
    expect(page.get_by_role("link", name=solved.lesson.title)).to_contain_text("✓ 1 of ")
    page.get_by_role("link", name="the 1 you missed").click()
    expect(page.locator(".mq-set > li")).to_have_count(1)
    expect(page.locator(f'.mq-set a[href="{missed.link}"]')).to_have_count(1)
    page.get_by_role("button", name="Clear my record").click()
    assert page.evaluate(STORED)["lessons"] == {}


def test_practice_works_without_storage(page, site):
    page.add_init_script(
        "for (const name of ['getItem', 'setItem']) { const real = Storage.prototype[name];"
        "Storage.prototype[name] = function (key, value) {"
        "if (key === 'mq-lab-record') throw new DOMException('denied'); return real.call(this, key, value) } }"
    )
    answer_the_first_and_give_up_on_the_second(page, site)


def test_a_record_in_a_newer_format_is_left_alone(page, site):
    newer = {"version": 2, "courses": ["kept"]}
    page.add_init_script(f"localStorage['mq-lab-record'] ??= {json.dumps(json.dumps(newer))}")
    answer_the_first_and_give_up_on_the_second(page, site)
    assert page.evaluate(STORED) == newer


@pytest.mark.parametrize("path", ["glossary", "formulas"])
def test_a_reference_page_is_typeset_and_fits_a_phone(page, site, path):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(site + path)
    expect(page.locator(".math").last.locator(".katex")).to_be_attached()
    assert not re.search(r"\$|\*\*|\]\(", page.locator(".mq-study").inner_text())
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
