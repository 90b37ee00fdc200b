"""The server's page, in headless Chromium.

Run with: POSTEDIT=target/release/postedit pytest tests/crosscheck/test_page.py
"""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

OLD = Path(__file__).resolve().parents[1] / "fixtures/format-1"
SOURCE = "open the file and save the page ."
WRONG = "öffne die Feile und speichere die Seite ."
MENDED = WRONG.replace("Feile", "Datei")


@pytest.fixture
def show(browser, serve):
    """Opens the page, which must raise no error and ask nothing of any other server."""
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    page, errors, requests, urls = context.new_page(), [], [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))

    def show(*flags, model=OLD / "stacked"):
        urls.append(serve("--model", model, *flags))
        with page.expect_response("**/v1/info"):
            page.goto(urls[0])
        return page

    yield show
    context.close()
    assert not errors
    assert all(request.startswith(f"{urls[0]}/") for request in requests)


def review(page, source, mt):
    page.get_by_label("Source", exact=True).fill(source)
    page.get_by_label("Machine translation").fill(mt)
    page.get_by_role("button", name="Review").click()


def tab_to(page, target, key="Tab"):
    for _ in range(12):
        page.keyboard.press(key)
        if target.evaluate("it => it === document.activeElement"):
            return
    pytest.fail(f"{key} does not reach {target}")


def test_a_review_from_pasting_to_copying_needs_only_the_keyboard(show):
    page = show()
    keys, result = page.keyboard, page.get_by_label("Result of segment 1")
    expect(page.get_by_label("Source", exact=True)).to_be_focused()
    keys.insert_text(SOURCE)
    keys.press("Tab")
    keys.insert_text(WRONG)
    keys.press("Control+Enter")
    expect(result).to_have_value(MENDED)
    expect(page.locator("#segments .mt mark")).to_have_text(["Feile"])
    expect(page.locator(".confidence")).to_contain_text("% sure")

    tab_to(page, page.get_by_role("radio", name="Accept"))
    keys.press("ArrowRight")
    expect(result).to_have_value(WRONG)
    keys.press("ArrowLeft")
    expect(result).to_have_value(MENDED)

    tab_to(page, page.get_by_role("slider"), "Shift+Tab")
    keys.press("End")
    expect(result).to_have_value(WRONG)
    tab_to(page, page.get_by_role("button", name="Reset"))
    keys.press("Enter")
    expect(result).to_have_value(MENDED)

    tab_to(page, page.get_by_role("button", name="Copy result"))
    keys.press("Enter")
    expect(page.get_by_role("status")).to_have_text("Copied 1 line.")
    assert page.evaluate("navigator.clipboard.readText()") == MENDED


def test_text_stays_text_and_marks_land_after_an_emoji(show):
    page, markup = show("--text", "tokenized"), "<img src=x onerror=window.ran=1>"
    review(page, f"{SOURCE}\n{markup}", f"😀 {WRONG}\n{markup}")
    expect(page.locator(".mt del", has_text="Feile")).to_have_text("Feile")
    expect(page.locator(".src").nth(1)).to_have_text(markup)
    assert page.locator("#segments img").count() == 0
    assert page.evaluate("window.ran") is None


def test_unequal_lines_are_refused_in_words(show):
    page = show()
    review(page, f"{SOURCE}\n{SOURCE}", WRONG)
    expect(page.get_by_role("alert")).to_contain_text("2 lines, and the MT has 1")


def test_it_asks_for_the_token(show, tmp_path):
    (tmp_path / "token").write_text("a" * 32)
    page = show("--token-file", tmp_path / "token")
    field = page.get_by_label("This server needs its token")
    field.fill("b" * 32)
    field.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("whoever runs this server")
    field.fill("a" * 32)
    field.press("Enter")
    expect(field).to_be_hidden()
    review(page, SOURCE, WRONG)
    expect(page.get_by_label("Result of segment 1")).to_have_value(MENDED)


def test_what_is_typed_into_a_result_can_be_taught(show, tmp_path):
    model = shutil.copytree(OLD / "memory", tmp_path / "memory")
    page, typed = show("--allow-learn", model=model), "öffne nur die Datei ."
    review(page, SOURCE, WRONG)
    result = page.get_by_label("Result of segment 1")
    expect(result).to_have_value(MENDED)
    result.fill(typed)
    page.get_by_role("button", name="Teach the model").click()
    expect(page.get_by_role("status")).to_contain_text("Learned 1 new post-edit")
    review(page, SOURCE, WRONG)
    expect(page.locator(".rule").first).to_contain_text(typed)
    expect(result).to_have_value(typed)
