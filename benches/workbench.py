"""Measures what helps a translator: fuzzy matches, reranking by them, and completion.

    python benches/workbench.py DATA WORK --model MODEL

DATA has `tatoeba-en-de/`, `software-help-en-de/` and `wmt17-en-de/`. MODEL is `edit-small`, trained
on the last. Memories and engines are kept in WORK. docs/workbench.md has the method.
"""

import argparse
import json
import os
import random
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from statistics import correlation, median, quantiles
from typing import Any

from measuring import Row, build, print_table
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

Pair = tuple[str, str]
# Posts one segment to a path. Gives its answer, and the milliseconds until that came.
Ask = Callable[..., tuple[dict[str, Any], float]]

QUERIES, TYPED = 2000, 20


def read(path: Path) -> list[str]:
    return path.read_text("utf-8").split("\n")[:-1]


def tokens(line: str) -> list[str]:
    """Not Postedit's own, so that the reference shares nothing with what it checks."""
    return re.findall(r"\w+(?:['’-]\w+)*|\S", line)


def likeness(a: str, b: str) -> float:
    return Levenshtein.normalized_similarity(tokens(a), tokens(b))


@dataclass
class Bench:
    options: argparse.Namespace

    def __post_init__(self) -> None:
        self.options.postedit = (self.options.postedit or build()).resolve()
        self.options.work.mkdir(parents=True, exist_ok=True)

    def run(self, *words: object) -> str:
        command = [self.options.postedit, "--device=cpu", *map(str, words)]
        return subprocess.check_output(command, cwd=self.options.work, text=True)

    def write(self, name: str, pairs: Sequence[Pair]) -> str:
        for side, lines in zip(("src", "pe"), zip(*pairs, strict=True), strict=True):
            path = self.options.work / f"{name}.{side}"
            path.write_text("".join(f"{line}\n" for line in lines), "utf-8")
        return name

    def made(self, folder: str, *command: object) -> str:
        if not (self.options.work / folder).exists():
            self.run(*command)
        return folder

    def engine(self, name: str, train: Sequence[Pair], dev: Sequence[Pair]) -> str:
        data = [
            f"data.train={self.write(name, train)}",
            f"data.dev={self.write('dev', dev)}",
        ]
        flags = [f"--out={name}-run", *(f"--set={it}" for it in data)]
        return self.made(f"{name}-run/engine", "train", "phrase", *flags)

    def wmt_engine(self) -> str:
        """From the post-edits of WMT17, tuned on the first 400 of dev."""
        folder = self.options.data / "wmt17-en-de"
        train, dev = (
            list(
                zip(read(folder / f"{it}.src"), read(folder / f"{it}.pe"), strict=True)
            )
            for it in ("train", "dev")
        )
        return self.engine("wmt", train, dev[:400])

    def memory(self, name: str, pairs: Sequence[Pair]) -> str:
        flags = [f"--model={name}-memory", "--input", self.write(name, pairs)]
        return self.made(f"{name}-memory", "learn", "--new", *flags)

    @contextmanager
    def served(self, *flags: object) -> Iterator[Ask]:
        command = [
            self.options.postedit,
            "--device=cpu",
            "serve",
            "--listen=127.0.0.1:0",
        ]
        server = subprocess.Popen(
            [*command, *map(str, flags)],
            cwd=self.options.work,
            stdout=subprocess.PIPE,
            text=True,
        )
        assert server.stdout
        connection = HTTPConnection(
            server.stdout.readline().strip().removeprefix("http://")
        )

        def ask(path: str, **segment: str) -> tuple[dict[str, Any], float]:
            start = time.perf_counter()
            connection.request(
                "POST", f"/v1/{path}", json.dumps({"segments": [segment]})
            )
            answer = json.load(connection.getresponse())["segments"][0]
            return answer, 1000 * (time.perf_counter() - start)

        try:
            yield ask
        finally:
            server.terminate()
            server.wait()

    def help_pages(self) -> list[list[Pair]]:
        """Test, dev and train: counting pages from 0, every 10th, every 40th from 1, and the rest."""
        folder = self.options.data / "software-help-en-de"
        parts: list[list[Pair]] = [[], [], []]
        numbers: dict[str, int] = {}
        for src, pe, page in zip(
            *(read(folder / f"help.{it}") for it in ("en", "de", "doc")), strict=True
        ):
            number = numbers.setdefault(page, len(numbers))
            parts[0 if number % 10 == 0 else min(number % 40, 2)].append((src, pe))
        return parts

    def matches(self) -> Iterator[Row]:
        rows = (
            it.split("\t") for it in read(self.options.data / "tatoeba-en-de/en-de.tsv")
        )
        pairs = [(src, pe) for src, pe, *_ in rows] + [
            it for part in self.help_pages() for it in part
        ]
        random.Random(1).shuffle(pairs)
        queries, stored = pairs[:QUERIES], pairs[QUERIES:]
        # rapidfuzz is fastest on strings, so each word becomes a letter.
        letters: dict[str, str] = {}

        def spelled(line: str) -> str:
            return "".join(
                letters.setdefault(it, chr(0x10000 + len(letters)))
                for it in tokens(line)
            )

        sources = [spelled(src) for src, _ in stored]
        with self.served("--model", self.memory("all", stored)) as ask:
            first = ask("lookup", src="Hello.")[1]
            answers = [ask("lookup", src=src) for src, _ in queries]
        wanted, found, scored = 0, 0, []
        for (src, pe), (answer, _) in zip(queries, answers, strict=True):
            best = process.extractOne(
                spelled(src),
                sources,
                scorer=Levenshtein.normalized_similarity,
                score_cutoff=0.6999,
            )
            if best:
                wanted += 1
                found += any(
                    likeness(src, it["src"]) >= best[1] - 1e-6
                    for it in answer["matches"]
                )
            scored += [
                (it["usefulness"], it["score"], likeness(pe, it["pe"]))
                for it in answer["matches"][:1]
            ]
        learned, plain, real = zip(*scored, strict=True)
        yield Row(
            f"Best matches found among {len(stored):,} pairs; there are",
            found,
            wanted,
            least=0.98,
        )
        yield Row("Median ms; the bound", median(it[1] for it in answers), 10, most=1)
        yield Row("The first query's ms; a second", first, 1000)
        yield Row(
            "Pearson of usefulness; of the score",
            correlation(learned, real),
            correlation(plain, real),
            least=1,
        )

    def reranking(self) -> Iterator[Row]:
        test, dev, train = self.help_pages()
        test = test if self.options.split == "test" else dev
        engine, memory, known = (
            self.engine("help", train, dev),
            self.memory("help", train),
            dict(train),
        )
        for name, pairs in (
            ("all", test),
            ("new sources", [it for it in test if it[0] not in known]),
        ):
            translate = [
                "translate",
                "--engine",
                engine,
                "--src",
                f"{self.write('test', pairs)}.src",
            ]
            self.run(*translate, "--output=plain")
            self.run(*translate, "--output=reranked", "--memory", memory)
            scores = json.loads(
                self.run(
                    "score",
                    "ape",
                    "--json",
                    "--ref=test.pe",
                    "--hyp=plain",
                    "--hyp=reranked",
                )
            )
            plain, reranked = scores
            yield Row(
                f"TER on {name}, reranked; plain", reranked["ter"], plain["ter"], most=1
            )
            yield Row("Its p; the bound", reranked["p_values"]["ter"], 0.05, most=1)

    def completion(self) -> Iterator[Row]:
        folder = self.options.data / "wmt17-en-de"
        name = "test2016" if self.options.split == "test" else "dev"
        sides = (read(folder / f"{name}.{side}") for side in ("src", "mt", "pe"))
        test, engine = list(zip(*sides, strict=True)), self.wmt_engine()
        # Each word of the post-edits is as likely to be asked for as any other.
        places = [(it, at) for it in test for at in range(len(it[2].split()))]
        places = random.Random(1).sample(places, QUERIES)
        self.run("learn", "--new", "--model", empty := f"empty-{time.time_ns()}")
        systems = {
            "Following the MT": (["--model", empty], None),
            "The edit model": (["--model", self.options.model], 100),
            "The phrase decoder": (["--engine", engine], 300),
        }
        base = 0.0
        for name, (flags, bound) in systems.items():
            with self.served(*flags) as ask:
                right, times = 0, []
                for (src, mt, pe), at in places:
                    prefix = "".join(f"{word} " for word in pe.split()[:at])
                    answer, ms = ask("complete", src=src, mt=mt, prefix=prefix)
                    if not answer["text"].startswith(prefix):
                        sys.exit(f"error: the prefix {prefix!r} was not kept")
                    right += answer["completion"].split()[:1] == [pe.split()[at]]
                    times.append(ms)
                keys = sum(keystrokes(ask, *it) for it in test[:TYPED])
            accuracy = 100 * right / len(places)
            base = base or accuracy
            yield Row(
                f"{name}: next word, %; following the MT",
                accuracy,
                base,
                least=1 + 3 / base if bound == 100 else None,
            )
            if bound:
                yield Row(
                    "95th percentile, ms; the bound",
                    quantiles(times, n=20)[-1],
                    bound,
                    most=1,
                )
            yield Row(
                "Keystrokes; characters",
                keys,
                sum(len(it[2]) + 1 for it in test[:TYPED]),
            )
        yield Row(
            "Post-editing's keystrokes; characters",
            sum(retyped(*it[1:]) for it in test[:TYPED]),
            sum(len(it[2]) + 1 for it in test[:TYPED]),
        )


def keystrokes(ask: Ask, src: str, mt: str, pe: str) -> int:
    """Of a typist who takes each right grey word with Tab, and a right rest with Enter."""
    typed, keys = "", 1
    while typed != pe:
        text = ask("complete", src=src, mt=mt, prefix=typed)[0]["text"]
        if text == pe:
            return keys + 1
        ends = [
            it.end()
            for it in re.finditer(r"\S+ ", text)
            if it.end() > len(typed) and pe.startswith(text[: it.end()])
        ]
        typed, keys = (
            (pe[: ends[-1]], keys + len(ends))
            if ends
            else (pe[: len(typed) + 1], keys + 1)
        )
    return keys


def retyped(mt: str, pe: str) -> int:
    """A key for each word that the caret passes or that goes, and for each new letter and space."""
    edits = list(Levenshtein.opcodes(mt.split(), words := pe.split()))
    while edits and edits[-1].tag == "equal":
        edits.pop()
    new: Iterable[str] = (
        word
        for it in edits
        if it.tag != "equal"
        for word in words[it.dest_start : it.dest_end]
    )
    return 1 + (edits[-1].src_end if edits else 0) + sum(len(word) + 1 for word in new)


def arguments(description: str | None, parts: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("data", type=lambda it: Path(it).resolve())
    add("work", type=Path)
    add("--split", choices=["dev", "test"], default="test", help="what is scored")
    add("--only", nargs="+", choices=parts, default=parts)
    add(
        "--postedit",
        type=Path,
        default=os.environ.get("POSTEDIT"),
        help="the binary [default: $POSTEDIT, or else cargo builds it]",
    )
    return parser


def main() -> int:
    parser = arguments(__doc__, ("matches", "reranking", "completion"))
    parser.add_argument("--model", type=lambda it: Path(it).resolve())
    bench = Bench(parser.parse_args())
    rows = (row for it in bench.options.only for row in getattr(bench, it)())
    return print_table("First", "Second", rows)


if __name__ == "__main__":
    sys.exit(main())
