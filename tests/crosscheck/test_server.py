"""The server against its own OpenAPI description, by schemathesis.

Run with: POSTEDIT=target/release/postedit pytest tests/crosscheck/test_server.py
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.request import urlopen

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
    url = serve("--model", model, "--engine", OLD / "engine", "--allow-learn")
    command = [Path(sys.executable).with_name("schemathesis"), "run"]
    command += [f"{url}/openapi.json", "--checks", ",".join(CHECKS), "--seed=1"]
    command += ["--max-examples=30", "--phases=examples,coverage,fuzzing"]
    done = subprocess.run(
        command, cwd=tmp_path, capture_output=True, check=False, encoding="utf-8"
    )
    assert done.returncode == 0, done.stdout + done.stderr

    with urlopen(f"{url}/metrics") as answer:
        counted = re.findall(r'path="(\S+)",status="(\d+)"', answer.read().decode())
    for path in ["correct", "estimate", "apply", "translate", "learn"]:
        assert (f"/v1/{path}", "200") in counted
    assert "500" not in {status for _, status in counted}
