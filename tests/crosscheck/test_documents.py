"""The files that Postedit writes back, against XLIFF's schemas, msgfmt and translate-toolkit.

Run with: POSTEDIT=target/release/postedit XLIFF_SCHEMAS=DIR pytest tests/crosscheck/test_documents.py
DIR has OASIS's schemas and xml.xsd, as Debian's php-symfony-translation does.
"""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from lxml import etree
from test_metrics import need, postedit
from translate.storage import jsonl10n, po, xliff, xliff2

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
JOB, OLD = FIXTURES / "job", FIXTURES / "format-1"
READERS = {
    "one.xlf": xliff.xlifffile,
    "two.xlf": xliff2.Xliff2File,
    "app/de.po": po.pofile,
    "app.json": jsonl10n.JsonNestedFile,
    "app.arb": jsonl10n.ARBJsonFile,
}
SCHEMAS = {"one.xlf": "xliff-core-1.2-*.xsd", "two.xlf": "xliff-core-2.0.xsd"}
INPUTS = [["--input", JOB / "bilingual"], ["--src", JOB / "en", "--mt", JOB / "de"]]
ESTIMATE = ["estimate", "--model", OLD / "seq2seq", "--risk=0.9", "--tolerance=0.5"]
# All that the manual says is added, with the white space before it.
ADDED = {
    "one.xlf": r'\s*<note from="postedit".*?</note>|\s*<alt-trans .*?</alt-trans>',
    "two.xlf": r'\s*<notes>(<note category="postedit"[^<]*</note>)+</notes>'
    r'|\s*<note category="postedit".*?</note>|<mrk id="postedit-[^>]*>|</mrk>',
    "app/de.po": r"# postedit(\[\d\])?: .*\n",
    "app.json": r',\s*"@[\w.]+": \{"x-postedit": \{[^ ]*\}\}',
    "app.arb": r',"x-postedit": \{[^ ]*?\]\}',
}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The folder that each command writes."""
    commands = {
        "scored": ESTIMATE,
        "corrected": ["correct", "--model", OLD / "stacked"],
        "filled": ["translate", "--engine", OLD / "engine"],
    }
    folder = tmp_path_factory.mktemp("written")
    for name, command in commands.items():
        for given in INPUTS:
            postedit(*command, *given, "--device=cpu", "--output", folder / name)
    return folder


def original(name):
    return next(
        it for it in [JOB / "bilingual" / name, JOB / "de" / name] if it.exists()
    )


def faults(path, name):
    """What the format's own checker has against a file."""
    if name in SCHEMAS:
        need("XLIFF_SCHEMAS" in os.environ, "XLIFF's schemas in XLIFF_SCHEMAS")
        file = next(Path(os.environ["XLIFF_SCHEMAS"]).glob(SCHEMAS[name]))
        schema = etree.parse(file)
        for other in schema.iterfind("{*}import"):
            other.set("schemaLocation", str(file.with_name("xml.xsd")))
        schema = etree.XMLSchema(schema)
        return "" if schema.validate(etree.parse(path)) else str(schema.error_log)
    if name.endswith(".po"):
        need(shutil.which("msgfmt"), "msgfmt on PATH")
        command = ["msgfmt", "--check", "--use-fuzzy", "--output-file=-", path]
        return subprocess.run(command, capture_output=True, check=False).stderr.decode()
    json.loads(path.read_text("utf-8"))
    return ""


def units(path, name):
    store = READERS[name].parsestring(path.read_bytes())
    return {it.getid(): it for it in store.units if it.getid() and not it.isheader()}


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize("kind", ["scored", "corrected", "filled"])
def test_every_file_is_valid_and_keeps_its_units(written, kind, name):
    path = written / kind / name
    assert path.read_bytes() != original(name).read_bytes()
    assert not faults(path, name)
    before, after = units(original(name), name), units(path, name)
    assert before and before.keys() <= after.keys()
    if kind == "scored":
        assert all(after[key].target == it.target for key, it in before.items())
    if kind == "filled":
        assert all(it.target for it in after.values())


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("one.xlf", "annotates=", "about="),
        ("two.xlf", "<mrk id=", "<mrk name="),
        ("app/de.po", "drucke %d", "drucke %s"),
    ],
)
def test_the_checkers_can_fail(written, tmp_path, name, old, new):
    text = (written / "scored" / name).read_text("utf-8")
    (tmp_path / "broken").write_text(text.replace(old, new), "utf-8")
    assert faults(tmp_path / "broken", name)


@pytest.mark.parametrize("name", READERS)
def test_a_scored_file_differs_only_by_what_was_added(written, name):
    scored = (written / "scored" / name).read_text("utf-8")
    before = original(name).read_text("utf-8")
    rest = re.sub(ADDED[name], "", scored)
    if name.endswith(".po"):
        assert rest.count("fuzzy") >= before.count("fuzzy")
        rest, before = (re.sub("#, fuzzy\n| fuzzy,", "", it) for it in [rest, before])
    assert rest == before != scored


@pytest.mark.parametrize("name", ["one.xlf", "two.xlf", "app/de.po"])
def test_other_tools_show_the_score_and_the_verdict_of_the_json(written, name):
    lines = postedit(*ESTIMATE, "--device=cpu", "--input", original(name)).splitlines()
    scored = units(written / "scored" / name, name)
    notes = "\n".join(it.getnotes() for it in scored.values())
    if name == "two.xlf":
        # The toolkit looks for notes in the segment; the schema has them in its unit.
        around = (it.xmlelement.getparent() for it in scored.values())
        notes = "\n".join(it.text for unit in around for it in unit.iter("{*}note"))
    assert lines
    for line in map(json.loads, lines):
        verdict = "accept" if line["accept"] else "review"
        assert f"HTER {line['hter']:.2f}; {verdict}" in notes
