"""Writes THIRD-PARTY-LICENSES.txt, which goes with a binary, a wheel or an image.

It has the licence files of every crate that the default build and the Python module are made from,
on this platform. Which licences are allowed is the business of deny.toml.
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
OUTPUT = ROOT / "THIRD-PARTY-LICENSES.txt"
NOTICE = re.compile(
    r"(?!.*\.(?:rs|py|toml|json|html)$)(?:(?:un)?licen[cs]e|copying|copyright|notice)",
    re.IGNORECASE,
)
HEAD = """\
Postedit is built from the crates below, unchanged. The source of each is at
https://crates.io/crates/NAME/VERSION. After the list come their own licence files. A crate that
ships none is marked *; it is under the standard text of the licence that it names.
"""


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked"]
    return subprocess.check_output(command, cwd=ROOT, encoding="utf-8")


def crates() -> list[Any]:
    # `cargo metadata` alone would also list what only tests and other features need.
    shape = ["--edges=normal", "--prefix=none", "--format={p}"]
    tree = cargo("tree", "--package=postedit-python", *shape)
    used = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = cargo("metadata", "--format-version=1", "--filter-platform=host-tuple")
    packages = (it for it in json.loads(metadata)["packages"] if it["source"])
    return [it for it in packages if (it["name"], f"v{it['version']}") in used]


def notices(crate: Any) -> Iterator[str]:
    """With those of any C library that it holds."""
    folder = Path(crate["manifest_path"]).parent
    for path in sorted(folder.rglob("*")):
        names = path.relative_to(folder).parts[-2:]
        if any(map(NOTICE.match, names)) and path.is_file():
            text = path.read_text(encoding="utf-8", errors="replace").strip()
            # What was a symbolic link in its repository may now be one line with a path.
            if "\n" in text or " " in text:
                yield text


def main() -> int:
    listed, holders, texts = [], defaultdict[str, list[str]](list), dict[str, str]()
    for crate in sorted(crates(), key=lambda it: (it["name"], it["version"])):
        name = f"{crate['name']} {crate['version']}"
        own = {" ".join(text.split()): text for text in notices(crate)}
        if not own and not crate["license"]:
            sys.exit(f"error: {name} has no licence\nhelp: do without it")
        for words, text in own.items():
            texts.setdefault(words, text)
            holders[words].append(name)
        mark = "" if own else f" * {', '.join(crate['authors'])}".rstrip()
        listed.append(f"{name}: {crate['license'] or 'see below'}{mark}")
    parts = [HEAD, "\n".join(listed)]
    for words, text in texts.items():
        parts += ["=" * 100, f"Of {', '.join(holders[words])}:", text]
    OUTPUT.write_text("\n\n".join(parts) + "\n", encoding="utf-8", newline="\n")
    print(f"{OUTPUT.name} has {len(texts)} texts of {len(listed)} crates")
    return 0


if __name__ == "__main__":
    sys.exit(main())
