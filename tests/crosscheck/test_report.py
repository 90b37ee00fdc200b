"""The report, in headless Chromium.

Run with: POSTEDIT=target/release/postedit pytest tests/crosscheck/test_report.py
"""

import json
from pathlib import Path

import pytest
from test_metrics import postedit, read, write

ROOT = Path(__file__).resolve().parents[2]
SAMPLE = ROOT / "data" / "sample"
MARKUP = [
    "</script><script>window.ran=1</script>",
    "<img src=x onerror=window.ran=1>",
    "<!--<script>",
    "<b>bold</b> &amp; &lt;",
    "/*DATA*/ /*SCRIPTS*/ ${window.ran=1} \\u003c",
    "😀 中文 \"';",
]


@pytest.fixture
def show(browser):
    """Opens a page, which must raise no error and ask for nothing but itself."""
    page = browser.new_page()
    errors, requests = [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: errors.append(message.text))
    page.on("request", lambda request: requests.append(request.url))

    def show(path):
        page.goto(path.as_uri())
        assert not errors
        for word in ["NaN", "undefined", "null", "false", "[object"]:
            assert word not in page.inner_text("body")
        return page

    yield show
    page.close()
    assert not errors
    assert len(requests) == 1


def report(folder, src, mt, pe, ape, *flags):
    arguments = []
    for flag, lines in {"src": src, "mt": mt, "ref": pe, "hyp": ape}.items():
        if lines:
            arguments += [f"--{flag}", write(folder / flag, lines)]
    postedit("report", *arguments, "--output", folder / "report.html", *flags)
    return folder / "report.html"


def numbers(page):
    return [int(text) for text in page.locator("article .number").all_inner_texts()]


def test_markup_and_script_stay_text(show, tmp_path):
    mt = [f"{text} old" for text in MARKUP]
    new = [f"{text} {text}" for text in MARKUP]
    flags = ["--title", MARKUP[0], "--text", "tokenized"]
    page = show(report(tmp_path, MARKUP, mt, new, new, *flags))
    assert page.inner_text("h1") == MARKUP[0]
    for text, article in zip(MARKUP, page.locator("article").all(), strict=True):
        assert article.locator(".text").all_inner_texts()[:2] == [text, f"{text} old"]
        assert article.locator("del").all_inner_texts() == ["old", "old"]
        assert article.locator("ins").all_inner_texts() == [text, text]
    page.locator("button.edit").first.click()
    assert page.evaluate("window.ran") is None
    assert page.locator("img, main script, article b").count() == 0


def test_filters_search_and_order_find_the_right_segments(show, tmp_path):
    mt = ["a b c", "a x c", "a b c", "x b y", "a b Ü"]
    ape = ["a b c", "a b c", "a b z", "a b c", "a b Ü"]
    page = show(report(tmp_path, ["s"] * 5, mt, ["a b c"] * 5, ape))
    page.select_option("select", "Largest gain first")
    assert numbers(page) == [4, 2, 1, 5, 3]
    for name, expected in {"Improved": [4, 2], "Worse": [3], "Missed": [5]}.items():
        page.locator("#segments .choices").get_by_text(name).click()
        assert numbers(page) == expected
    page.locator("button.edit", has=page.locator(".hurt")).click()
    assert numbers(page) == [3]
    page.get_by_text("✕").click()
    page.fill("input", "ü")
    assert numbers(page) == [5]


def test_a_blind_set_shows_its_edits_and_no_scores(show, tmp_path):
    page = show(report(tmp_path, None, ["a b"], None, ["a c"]))
    assert "no post-edits" in page.inner_text("#scores")
    assert page.locator("article ins").all_inner_texts() == ["c"]


def test_ten_thousand_segments_draw_no_more_than_one_page(show, tmp_path):
    src, mt, pe = (read(SAMPLE / f"test.{end}") * 40 for end in ["src", "mt", "pe"])
    src[-1] = "needle"
    page = show(report(tmp_path, src, mt, pe, pe))
    assert "1–25 of 10,000" in page.inner_text(".pager")
    assert page.locator("*").count() < 2000
    page.get_by_role("button", name="Next").click()
    assert numbers(page) == list(range(26, 51))
    page.fill("input", "needle")
    assert numbers(page) == [10000]


def test_runs_of_every_kind_are_shown_together(show, tmp_path):
    kinds = {
        "edit": ["engine.kind=none"],
        "tagger": ["engine.kind=none", "model.decoder_layers=0"],
        "engine": ["model.kind=none", "engine.tune.rounds=0"],
    }
    for name, settings in kinds.items():
        settings += ["train.max_steps=20", "search.samples=2"]
        flags = [word for setting in settings for word in ["--set", setting]]
        config = ROOT / "configs" / "quickstart.toml"
        postedit("run", config, "--device", "cpu", "--out", tmp_path / name, *flags)
    runs = [tmp_path / name for name in kinds]
    postedit("report", *runs, "--output", tmp_path / "all.html")
    page = show(tmp_path / "all.html")

    results = json.loads((tmp_path / "edit" / "results.json").read_text())
    scores = results["test"]["test"]
    assert f"{scores['ape']['do_nothing']['ter']:.2f}" in page.inner_text("#scores")
    assert f"{scores['qe']['sentences']['mae']:.3f}" in page.inner_text("#quality")
    for section, charts in {"training": 3, "caution": 2, "quality": 2}.items():
        assert page.locator(f"#{section} svg").count() == charts
    assert "NaN" not in page.inner_html("main")
    page.get_by_role("button", name="dev", exact=True).click()
    assert "a little too good" in page.inner_text("#scores")
    page.get_by_role("button", name="test (engine)").click()
    assert "the MT has a TER of" in page.inner_text("#scores")
