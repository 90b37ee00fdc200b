"""Trains each variant of phrase-based post-editing, and prints its scores on a test set.

CORPUS is a folder with `train`, `dev` and the test set. WORK keeps the runs, so a second call only
prints them.
"""

import argparse
import json
import os
import subprocess
from pathlib import Path

from measuring import ROOT, build

THESIS = ["judge=false", "held_out=0"]
PLAIN = [*THESIS, "augment=false", "classes=0"]
CONTEXT = [*PLAIN, "representation=context", "features=[]"]
# The config of each, and its changes to `[rules]`; of two changes to a key, the later counts.
VARIANTS = {
    "monolingual": ("rules", [*CONTEXT, "representation=monolingual"]),
    "context": ("rules", CONTEXT),
    "threshold": ("rules", [*CONTEXT, "alignment_threshold=0.8"]),
    "pruned": ("rules", [*CONTEXT, "prune=0.2"]),
    "features": ("rules", [*PLAIN, "representation=context", "prune=0.2"]),
    "augmented": ("rules", [*CONTEXT, "augment=true"]),
    "factored": ("rules", THESIS),
    "tags": ("rules", [*THESIS, "tags={tags}"]),
    "judged": ("rules", []),
    "neural": ("rules-neural", []),
    "all": ("rules-neural", ["tags={tags}"]),
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("corpus", type=Path)
    add("work", type=Path)
    add("--test", default="test2016")
    add("--tags", type=Path, help="part-of-speech tags of the training post-edits")
    add("--only", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    add("--threads", default="2")
    add("--postedit", type=Path, default=os.environ.get("POSTEDIT"))
    options = parser.parse_args()
    binary = options.postedit or build()

    print("| Variant | Dev TER | TER | BLEU | Precision | Caution |")
    print("|---|--:|--:|--:|--:|--:|")
    for name in options.only:
        if "tags={tags}" in VARIANTS[name][1] and not options.tags:
            continue
        (config, changes), run = VARIANTS[name], options.work / name
        sets = {"train": "train", "dev": "dev", "test": options.test}
        flags = [f"--set=data.{key}={options.corpus / it}" for key, it in sets.items()]
        flags += [f"--set=rules.{it.format(tags=options.tags)}" for it in changes]
        command = [binary, "run", ROOT / f"configs/{config}.toml", "--out", run]
        command += [*flags, "--threads", options.threads]
        if not (run / "results.json").exists():
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        results = json.loads((run / "results.json").read_bytes())
        test = results["test"][options.test]["ape"]
        scores = [results["dev"]["ape"]["ter"], test["ter"], test["bleu"]]
        cells = [name, *(f"{score:.2f}" for score in scores)]
        cells += [f"{100 * (test['precision'] or 0):.0f}", str(results["caution"])]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
