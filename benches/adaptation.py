"""Measures project adaptation: a general engine, 2,000 post-edits, and ways to join the two.

DATA has the folders `tatoeba-en-de` and `software-help-en-de`, whose raw text makes the general
engine, and `wmt17-en-de`, which is the project. Of the project's first 2,000 post-edits, 1,600 are
learned from and 400 tune. WORK keeps the engines, so a second run only scores them.
"""

import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from workbench import Bench, Pair, arguments, read

POST_EDITS, DEV, RETUNED = 2000, 400, 600
LEAST_GAIN = 4


def pairs(source: Path, target: Path) -> list[Pair]:
    return list(zip(read(source), read(target), strict=True))


class Work(Bench):
    def trained(self, name: str, preset: str, train: str, *changes: str) -> str:
        settings = [f"data.train={train}", "data.dev=dev", *changes]
        flags = [f"--set={it}" for it in settings]
        self.run("train", preset, *flags, "--out", f"runs/{name}", "--resume")
        return f"runs/{name}/engine"

    def score(self, engine: str, test: Path) -> tuple[float, float, float]:
        """BLEU, TER, and the p-value of TER against the general engine's."""
        hypotheses = Path(engine).with_name(f"{test.name}.mt")
        if not (self.options.work / hypotheses).exists():
            files = ["--src", f"{test}.src", "--output", hypotheses]
            self.run("translate", "--engine", engine, "--text=tokenized", *files)
        files = ["--hyp", hypotheses, "--ref", f"{test}.pe"]
        files += ["--mt", f"runs/general/{test.name}.mt"]
        scores = json.loads(self.run("score", "ape", "--json", *files))
        return scores["bleu"], scores["ter"], scores["p_values"]["ter"]


def prepare(work: Work, data: Path) -> None:
    cells = (line.split("\t") for line in read(data / "tatoeba-en-de/en-de.tsv"))
    general = [(source, target) for source, target in cells]
    manual = data / "software-help-en-de"
    general += pairs(manual / "help.en", manual / "help.de")
    step = len(general) // DEV + 1
    work.write("general-dev", general[::step])
    del general[::step]
    project = pairs(data / "wmt17-en-de/train.src", data / "wmt17-en-de/train.pe")
    train = project[DEV:POST_EDITS]
    corpora = {
        "general": general,
        "dev": project[:DEV],
        "project": train,
        "both": general + train,
        "day1": train[: len(train) // 2],
        "day2": train[len(train) // 2 :],
        "edits": train[:RETUNED],
    }
    for name, corpus in corpora.items():
        work.write(name, corpus)


def engines(work: Work, only: Sequence[str]) -> Iterator[tuple[str, str]]:
    """The general engine, the one that `adapt.toml` makes of it, and then their rivals."""
    raw = "data.text=raw"
    general = work.trained("general", "phrase", "general", raw, "data.dev=general-dev")

    def adapt(
        name: str, *changes: str, train: str = "project", start: str = general
    ) -> str:
        return work.trained(name, "adapt", train, f"engine.path={start}", *changes)

    yield "General", general
    yield "Adapted: fill-up and mixture", adapt("fill-up")
    if "selection" in only:
        yield "The same, with selected data", adapt("selected", "engine.select=general")
    if "retuning" in only:
        for name, is_sparse in (("dense", "false"), ("sparse", "true")):
            keys = f"engine.path={general}", f"engine.retune.sparse={is_sparse}"
            yield f"Re-tuned, {name}", work.trained(name, "retune", "edits", *keys)
    if "rivals" in only:
        yield "Concatenation", work.trained("both", "phrase", "both", raw)
        yield "The post-edits alone", work.trained("alone", "phrase", "project")
    if "variants" in only:
        tables, model = "engine.adapt.tables", "engine.adapt.language_model"
        yield (
            "General, tuned again",
            adapt("tuned", f"{tables}=general", f"{model}=general"),
        )
        yield "Back-off and mixture", adapt("back-off", f"{tables}=back-off")
        first = adapt("day1", train="day1")
        yield (
            "Fill-up and mixture, in two days",
            adapt("day2", train="day2", start=first),
        )


def main() -> int:
    options = arguments(
        __doc__, ("selection", "retuning", "rivals", "variants")
    ).parse_args()
    work, data = Work(options), options.data.absolute()
    prepare(work, data)

    print("| Engine | BLEU | TER | p |\n|---|--:|--:|--:|")
    bleus = []
    for name, engine in engines(work, options.only):
        bleu, ter, p = work.score(
            engine,
            data / "wmt17-en-de" / {"test": "test2016", "dev": "dev"}[options.split],
        )
        print(f"| {name} | {bleu:.2f} | {ter:.2f} | {p:.3f} |", flush=True)
        bleus.append(bleu)
    return int(bleus[1] - bleus[0] < LEAST_GAIN)


if __name__ == "__main__":
    sys.exit(main())
