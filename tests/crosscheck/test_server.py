"""The server against its own OpenAPI description, and against a LibreTranslate client.

Run with: POSTEDIT=target/release/postedit pytest tests/crosscheck/test_server.py
"""

import hashlib
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import urlopen

import pytest
from libretranslatepy import LibreTranslateAPI

OLD = Path(__file__).resolve().parents[1] / "fixtures/format-1"
CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_schema_conformance",
]


def test_no_request_gets_a_500_or_an_answer_that_is_not_described(serve, tmp_path):
    # A memory after a neural model, beside an engine, offers every path.
    model = shutil.copytree(OLD / "memory", tmp_path / "memory")
    models = ["--model", model, "--model", f"other={OLD / 'stacked'}"]
    url = serve(*models, "--engine", OLD / "engine", "--pair=en-de", "--allow-learn")
    command = [Path(sys.executable).with_name("schemathesis"), "run"]
    command += [f"{url}/openapi.json", "--checks", ",".join(CHECKS), "--seed=1"]
    command += ["--max-examples=30", "--phases=examples,coverage,fuzzing"]
    done = subprocess.run(
        command, cwd=tmp_path, capture_output=True, check=False, encoding="utf-8"
    )
    assert done.returncode == 0, done.stdout + done.stderr

    with urlopen(f"{url}/metrics") as answer:
        counted = re.findall(r'path="(\S+)",status="(\d+)"', answer.read().decode())
    for path in ["correct", "estimate", "apply", "translate", "learn", "reload"]:
        assert (f"/v1/{path}", "200") in counted
    for path in ["/languages", "/translate", "/suggest"]:
        assert (path, "200") in counted
    assert "500" not in {status for _, status in counted}


def test_a_libretranslate_client_gets_corrected_mt_with_its_key(serve, tmp_path):
    (tmp_path / "token").write_text("s3cret")
    mt = "öffne die Feile und speichere die Seite."
    engine = ["--pair=en-de", "--", "sed", f"s/.*/{mt}/"]
    alone = serve(*engine)
    url = serve("--model", OLD / "stacked", "--token-file", tmp_path / "token", *engine)
    # Without a URL the client would call a public server.
    assert all(it.startswith("http://127.0.0.1:") for it in [alone, url])
    plain = LibreTranslateAPI(alone)
    client, source = (
        LibreTranslateAPI(url, "s3cret"),
        "open the file and save the page.",
    )

    assert [it["code"] for it in client.languages()] == ["en", "de"]
    assert plain.translate(source, "en", "de") == mt
    assert client.translate(source, "en", "de") == mt.replace("Feile", "Datei")
    for key in [None, "guess"]:
        with pytest.raises(HTTPError, match="401"):
            LibreTranslateAPI(url, key).translate(source, "en", "de")


def test_a_models_checksum_is_the_sha256_of_its_manifest(serve):
    manifest = (OLD / "stacked/manifest.json").read_bytes()
    with urlopen(serve("--model", OLD / "stacked") + "/v1/info") as answer:
        checksum = json.load(answer)["model"]["checksum"]
    assert checksum == hashlib.sha256(manifest).hexdigest()
