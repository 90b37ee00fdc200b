"""The workbench, in headless Chromium and by keyboard alone.

Run with: POSTEDIT=target/release/postedit pytest tests/crosscheck/test_workbench.py
With SCREENSHOTS set to a folder, it leaves some there.
"""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect
from test_metrics import need, postedit
from test_page import MENDED, OLD, SOURCE, WRONG, tab_to

TAGGED = 'open <g id="1">the</g> map %s .'


class Server:
    """One that can be lost, and come back at the same address."""

    def __init__(self, flags):
        self.flags, self.address = flags, "127.0.0.1:0"
        self.start()

    def start(self):
        command = [
            os.environ["POSTEDIT"],
            "serve",
            "--device=cpu",
            "--listen",
            self.address,
        ]
        self.process = subprocess.Popen(
            [*command, *self.flags], stdout=subprocess.PIPE, text=True
        )
        self.url = self.process.stdout.readline().strip()
        self.address = self.url.removeprefix("http://")

    def kill(self):
        self.process.kill()
        self.process.communicate()


@pytest.fixture
def server(tmp_path):
    need("POSTEDIT" in os.environ, "the binary's path in POSTEDIT")
    postedit(
        "learn",
        "--new",
        "--model",
        tmp_path / "model",
        "--after",
        OLD / "stacked",
        "--device=cpu",
    )
    server = Server(
        ["--model", tmp_path / "model", "--allow-learn", "--engine", OLD / "engine"]
    )
    yield server
    server.kill()


@pytest.fixture
def page(browser, server):
    context = browser.new_context(viewport={"width": 1100, "height": 800})
    page, errors = context.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(f"{server.url}/workbench")
    expect(page.locator("#file")).to_be_focused()
    yield page
    context.close()
    assert not errors


def open_file(page, path, contents):
    path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
    # The dialog that Space opens is the system's, and Chromium's stand-in for it misses keys.
    expect(page.locator("#file")).to_be_focused()
    page.locator("#file").set_input_files(path)
    expect(box(page, 1)).to_be_focused()


def box(page, number):
    return page.get_by_label(f"Result of segment {number}", exact=True)


def download(page, keys="Alt+s"):
    with page.expect_download() as started:
        page.keyboard.press(keys)
    return Path(started.value.path()).read_bytes()


def shoot(page, name):
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png")


def xliff(pairs, confirmed=()):
    def unit(number, src, mt):
        state = ' state="translated"' if number in confirmed else ""
        return f'<trans-unit id="{number}"><source>{src}</source><target{state}>{mt}</target></trans-unit>\n'

    units = "".join(unit(number, *pair) for number, pair in enumerate(pairs, 1))
    return f'<xliff version="1.2"><file><body>\n{units}</body></file></xliff>\n'


def test_a_job_of_a_thousand_segments_outlives_a_reload_and_its_server(
    page, server, tmp_path
):
    pairs = [(f"{SOURCE} {number}", f"{WRONG} {number}") for number in range(1, 1001)]
    pairs[5] = (pairs[0][0], "ganz andere Worte")
    open_file(page, tmp_path / "job.xlf", xliff(pairs))
    keys, grey = page.keyboard, page.locator(".ghost .soft")

    expect(box(page, 1)).to_have_value(f"{MENDED} 1")
    keys.press("End")
    keys.type(" eins")
    keys.press("Enter")
    expect(box(page, 2)).to_have_value(f"{MENDED} 2")
    expect(page.locator("dd .matches li")).to_contain_text([f"{MENDED} 1 eins"])
    shoot(page, "post-editing")

    keys.press("Alt+i")
    expect(box(page, 2)).to_have_value("")
    expect(grey).to_have_text(f"{MENDED} 2")
    keys.press("Tab")
    keys.type("die Feile ")
    expect(grey).to_have_text("und speichere die Seite . 2")
    expect(page.locator(".src .covered").first).to_have_text("open")
    expect(page.get_by_role("option").first).to_contain_text("und")
    shoot(page, "interactive")
    keys.press("Enter")
    keys.press("Enter")
    keys.type("halb")

    page.reload()
    expect(box(page, 3)).to_be_focused()
    expect(box(page, 3)).to_have_value("halb")
    keys.press("Alt+i")
    keys.press("Alt+ArrowDown")
    server.kill()
    keys.press("Control+a")
    keys.type("ohne Server")
    keys.press("Enter")
    expect(page.locator("#offline")).to_contain_text("cannot be reached")
    expect(page.locator("#progress")).to_have_text("3 of 1,000 segments confirmed")
    server.start()
    expect(page.locator("#offline")).to_be_empty(timeout=20_000)

    # The first segment's source comes again, with another MT.
    keys.press("Alt+ArrowDown")
    expect(box(page, 6)).to_have_value(f"{MENDED} 1 eins")
    done = {
        1: f"{MENDED} 1 eins",
        2: f"{WRONG} 2",
        4: "ohne Server",
    }
    expected = [
        (src, done.get(number, mt)) for number, (src, mt) in enumerate(pairs, 1)
    ]
    assert download(page).decode() == xliff(expected, done)
    learned = postedit("memory", "export", "--model", tmp_path / "model").splitlines()
    assert [(it["pe"], it["doc"]) for it in map(json.loads, learned)] == [
        (it, "job.xlf") for it in done.values()
    ]


def test_typing_never_waits_and_a_late_answer_replaces_nothing(page, tmp_path):
    held = []
    page.route("**/v1/{correct,complete}", lambda route: held.append(route))
    open_file(page, tmp_path / "job.tsv", f"{SOURCE}\t{WRONG}\n" * 2)
    page.keyboard.press("Alt+i")
    page.keyboard.type("öffne d")
    expect(page.locator(".ghost .soft")).to_have_text(WRONG.removeprefix("öffne d"))
    page.unroute("**/v1/{correct,complete}")
    expect(page.locator(".edits li")).to_contain_text(["Datei"])
    expect(box(page, 1)).to_have_value("öffne d")
    assert held


@pytest.mark.parametrize(
    ("presses", "result"),
    [
        (["Control+a"], "X"),
        (["End"], f"{MENDED}X"),
        (["Home", "ArrowRight"], f"öX{MENDED[1:]}"),
        (["End", "Shift+ArrowLeft"], f"{MENDED[:-1]}X"),
        (["Home", *["ArrowRight"] * 12], MENDED.replace("Datei", "DateiX")),
    ],
)
def test_a_late_answer_keeps_the_selection(page, tmp_path, presses, result):
    held = []
    page.route("**/v1/correct", lambda route: held.append(route))
    with page.expect_request("**/v1/correct"):
        open_file(page, tmp_path / "job.tsv", f"{SOURCE}\t{WRONG}\n")
    expect(box(page, 1)).to_have_value(WRONG)
    for key in presses:
        page.keyboard.press(key)
    page.unroute("**/v1/correct")
    expect(box(page, 1)).to_have_value(MENDED)
    page.keyboard.type("X")
    expect(box(page, 1)).to_have_value(result)


def test_typing_cannot_break_a_tag(page, tmp_path):
    open_file(page, tmp_path / "job.xlf", xliff([(TAGGED, TAGGED)]))
    keys, result = page.keyboard, box(page, 1)
    keys.press("Home")
    for _ in range(6):
        keys.press("ArrowRight")
    keys.type("X")
    expect(result).to_have_value(TAGGED.replace("the", "Xthe"))
    keys.press("Backspace")
    keys.press("Backspace")
    expect(result).to_have_value("open the</g> map %s .")
    keys.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text('lacks <g id="1">')
    keys.press("Alt+t")
    expect(result).to_have_value(TAGGED)
    keys.press("End")
    for key in ["ArrowLeft", "ArrowLeft", "Backspace"]:
        keys.press(key)
    expect(result).to_have_value(TAGGED.replace("%s", ""))


def test_an_input_method_and_text_from_right_to_left(page, tmp_path):
    arabic = "افتح الملف واحفظ الصفحة."
    open_file(
        page,
        tmp_path / "job.tsv",
        f"Open the file.\t请打开文件。\n{SOURCE}\t{arabic}\n",
    )
    page.keyboard.press("Alt+i")
    ime, grey = page.context.new_cdp_session(page), page.locator(".ghost .soft")
    ime.send(
        "Input.imeSetComposition",
        {"text": "qing", "selectionStart": 4, "selectionEnd": 4},
    )
    expect(grey).to_be_empty()
    # This Enter belongs to the input method.
    ime.send(
        "Input.dispatchKeyEvent",
        {"type": "rawKeyDown", "key": "Enter", "windowsVirtualKeyCode": 229},
    )
    ime.send("Input.insertText", {"text": "请"})
    expect(box(page, 1)).to_have_value("请")
    expect(grey).to_have_text("打开文件。")
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")

    page.keyboard.type("افتح ")
    expect(grey).to_have_text(arabic.removeprefix("افتح "))
    typed, rest = (page.locator(".ghost span").nth(at).bounding_box() for at in (0, 1))
    assert rest["x"] < typed["x"] and typed["x"] > 800
    shoot(page, "right-to-left")


def test_a_table_keeps_its_bytes_and_the_corpus_has_the_effort(page, tmp_path):
    rows = [
        "\ufeffNote;Source;Target",
        f'"a;b";{SOURCE};{WRONG}',
        "c;open the map .;",
        f"d;{SOURCE};x",
        "",
    ]
    open_file(page, tmp_path / "job.csv", "\r\n".join(rows))
    keys = page.keyboard
    keys.press("Control+a")
    keys.type('=sag "ja"')
    keys.press("Enter")
    expect(box(page, 2)).to_have_value("öffne die Karte .")
    tab_to(page, page.get_by_text("Settings and keys"), "Shift+Tab")
    keys.press("Enter")
    tab_to(page, page.get_by_label("Record my time"))
    keys.press("Space")
    tab_to(page, box(page, 2))
    keys.type("ab")
    keys.press("Enter")

    rows[1:3] = [
        f'"a;b";{SOURCE};"\'=sag ""ja"""',
        f"c;open the map .;{page.locator('.unit p').nth(3).text_content()}",
    ]
    assert download(page).decode() == "\r\n".join(rows)
    tab_to(page, page.get_by_role("button", name="as a corpus"), "Shift+Tab")
    (corpus := tmp_path / "job.jsonl").write_bytes(download(page, "Enter"))
    first, second = map(json.loads, corpus.read_text().splitlines())
    assert (
        "seconds" not in first and second["seconds"] > 0 and second["keystrokes"] == 3
    )
    postedit("data", "check", corpus)


def test_the_worst_come_first_and_the_memory_can_be_searched(page):
    keys = page.keyboard
    tab_to(page, page.get_by_label("Or paste a source"))
    keys.insert_text(f"{SOURCE}\n\n{SOURCE}\nopen the file and save the file .")
    keys.press("Tab")
    keys.insert_text(f"{MENDED}\n\n{WRONG}\nöffne die Feile und speichere die Feile .")
    keys.press("Tab")
    keys.press("Enter")
    expect(page.locator(".unit .state").last).not_to_be_empty()
    tab_to(page, page.get_by_label("Worst first"), "Shift+Tab")
    keys.press("Space")
    expect(page.locator(".unit small:first-child")).to_have_text(["2", "1"])
    tab_to(page, box(page, 3))
    expect(box(page, 3)).to_have_value(re.compile("Datei"))
    confirmed = box(page, 3).input_value()
    keys.press("Enter")
    expect(page.locator("dd .matches li")).to_have_count(1)
    keys.press("Alt+g")
    expect(page.locator(".glosses li").first).to_contain_text("öffne")
    keys.press("Alt+k")
    keys.type("SPEICH\n")
    expect(page.locator(".concordance mark")).to_have_text(["speich"])
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 420, "height": 800})
    shoot(page, "narrow")
    keys.press("Escape")
    expect(box(page, 2)).to_be_focused()
    assert download(page).decode().split("\n") == [
        MENDED,
        "",
        WRONG,
        confirmed,
        "",
    ]


def test_an_answer_before_the_job_reaches_its_segments(browser, tmp_path):
    need("POSTEDIT" in os.environ, "the binary's path in POSTEDIT")
    server = Server(["--model", OLD / "effort"])
    with browser.new_context(viewport={"width": 1100, "height": 800}) as context:
        try:
            page = context.new_page()
            page.goto(f"{server.url}/workbench")
            expect(page.locator("#file")).to_be_focused()
            open_file(page, tmp_path / "job.tsv", f"{SOURCE}\t{WRONG}\n" * 3)
            page.get_by_text("Settle difficult terms first").press("Enter")
            answer = page.get_by_label(re.compile(r"^file\s*3 times"))
            answer.fill("Akte")
            answer.press("Tab")
            expect(box(page, 1)).to_have_value(WRONG.replace("Feile", "Akte"))
            shoot(page, "questions")
            page.reload()
            expect(box(page, 1)).to_be_focused()
            page.keyboard.press("Alt+ArrowDown")
            expect(box(page, 2)).to_have_value(WRONG.replace("Feile", "Akte"))
        finally:
            server.kill()
