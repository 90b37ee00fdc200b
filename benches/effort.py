"""Measures difficulty, pre-translation, inflected terms, quotes and the choice of aids.

    python benches/effort.py DATA WORK --run RUN

DATA has `wmt17-en-de/`, `wmt19-en-de/` and `software-help-en-de/`. RUN is that of `edit-small` on
the first. Engines and models are kept in WORK. docs/effort.md has the method.
"""

import json
import random
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from statistics import mean
from typing import Any

from measuring import Row, print_table
from rapidfuzz.distance import Levenshtein
from scipy.stats import spearmanr  # type: ignore[import-untyped]
from workbench import Bench, Pair, arguments, read

Json = dict[str, Any]
# Folders of LibreOffice's help. The first pages of each are a job.
JOBS = {"dev": ["sdatabase"], "test": ["schart/01", "scalc/guide", "sbasic/shared"]}
JOB, HISTORY, BUDGETS = 300, 3000, (0.025, 0.05, 0.1)
COLOURS = ("#0b63ce", "#b45309", "#15803d", "#6b7280")


def macro_f1(scored: Iterable[tuple[float, bool]], threshold: float) -> float:
    counts = Counter((score >= threshold, is_hard) for score, is_hard in scored)
    wrong = counts[True, False] + counts[False, True]
    return mean(
        2 * counts[it, it] / (2 * counts[it, it] + wrong) for it in (True, False)
    )


def typed(mt: str, pe: str) -> int:
    """As `score ape --effort` counts, on words between spaces."""
    old, new = mt.split(), pe.split()
    return sum(
        Levenshtein.distance(
            old[it.src_pos] if it.tag != "insert" else "",
            new[it.dest_pos] if it.tag != "delete" else "",
        )
        for it in Levenshtein.editops(old, new)
    )


def plot(path: Path, base: float, curves: dict[str, list[float]]) -> None:
    low = min(min(it) for it in curves.values()) - 1

    def point(share: float, ter: float) -> tuple[float, float]:
        return 50 + 300 * share / BUDGETS[-1], 20 + 200 * (base - ter) / (base - low)

    def text(x: float, y: float, words: str, colour: str = "#444") -> str:
        return f'<text x="{x:.0f}" y="{y + 4:.0f}" fill="{colour}">{words}</text>'

    parts = ['<path d="M50 15V220H355" fill="none" stroke="#888"/>']
    parts += [text(point(it, 0)[0] - 10, 233, f"{it:.1%}") for it in (0, *BUDGETS)]
    parts += [
        text(15, point(0, it)[1], f"{it:.1f}") for it in (base, (base + low) / 2, low)
    ]
    parts.append(text(70, 253, "TER, by the share of the characters typed"))
    for at, (name, ters) in enumerate(curves.items()):
        points = map(point, (0, *BUDGETS), (base, *ters))
        line = " ".join(f"{x:.0f},{y:.0f}" for x, y in points)
        parts.append(
            f'<polyline points="{line}" fill="none" stroke="{COLOURS[at]}" stroke-width="2"/>'
        )
        parts.append(text(365, 30 + 20 * at, name, COLOURS[at]))
    head = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 540 265" width="540" font-family="sans-serif" font-size="12">'
    ground = '<rect width="540" height="265" fill="#fff"/>'
    path.write_text("\n".join([head, ground, *parts, "</svg>\n"]), "utf-8")


class Effort(Bench):
    def lines(self, name: str, lines: Iterable[str]) -> str:
        (self.options.work / name).write_text(
            "".join(f"{it}\n" for it in lines), "utf-8"
        )
        return name

    def jsonl(self, *words: object) -> list[Json]:
        return list(map(json.loads, self.run(*words).split("\n")[:-1]))

    def scores(self, hypotheses: Iterable[str], references: Iterable[str]) -> Json:
        files = [
            "--hyp",
            self.lines("hyp", hypotheses),
            "--ref",
            self.lines("ref", references),
        ]
        scores: Json = json.loads(self.run("score", "ape", "--json", *files))
        return scores

    @property
    def model(self) -> Path:
        return Path(self.options.run / "model")

    def wmt17(self, name: str, ending: str) -> Path:
        name = "test2016" if name == "test" else name
        return Path(self.options.data / f"wmt17-en-de/{name}.{ending}")

    def hard_words(self, name: str) -> list[list[bool]]:
        """By the corpus's own links and tags: a word is easy only if all its MT words were kept."""
        found = []
        for src, links, tags in zip(
            *(read(self.wmt17(name, it)) for it in ("src", "align", "tags")),
            strict=True,
        ):
            pairs = (map(int, link.split("-")) for link in links.split())
            hard = {source for source, word in pairs if tags.split()[word] == "BAD"}
            found.append([at in hard for at in range(len(src.split()))])
        return found

    def difficulty(self) -> Iterator[Row]:
        for title, sides, least in (
            ("with a draft", ("src", "mt"), 1),
            ("from the source alone", ("src",), None),
        ):
            scored = {}
            for name in {"dev", self.options.split}:
                files = (f"--{it}={self.wmt17(name, it)}" for it in sides)
                lines = self.jsonl(
                    "data", "terms", "--model", self.model, "--format=words", *files
                )
                scored[name] = [
                    pair
                    for line, gold in zip(lines, self.hard_words(name), strict=True)
                    for pair in zip(line["difficulty"], gold, strict=True)
                ]
            best = max(
                (macro_f1(scored["dev"], it / 50), it / 50) for it in range(5, 40)
            )[1]
            yield Row(
                f"Macro-F1 {title}; the bound",
                macro_f1(scored[self.options.split], best),
                0.68,
                least,
            )

        page = (self.options.run / "report.html").read_text("utf-8")
        sets = json.JSONDecoder().raw_decode(page, page.index('{"title":'))[0]["sets"]
        diagnosis = next(it for it in sets if it["is_dev"])["diagnosis"]
        listed = {
            it["source"].lower() for it in diagnosis["words"] + diagnosis["phrases"]
        }
        hard, own = self.hard_words(self.options.split), []
        for src, tags in zip(
            read(self.wmt17(self.options.split, "src")), hard, strict=True
        ):
            words = src.lower().split()
            spans = (
                range(at, at + n) for n in (1, 2, 3) for at in range(len(words) - n + 1)
            )
            inside = {
                at
                for it in spans
                if " ".join(words[at] for at in it) in listed
                for at in it
            }
            own += [tags[at] for at in inside]
        yield Row(
            "Hard words in dev's costliest phrases; in all",
            mean(own),
            mean(it for line in hard for it in line),
            least=1,
        )

    def pretranslation(self) -> Iterator[Row]:
        folder = self.options.data / "software-help-en-de"
        rows = list(
            zip(
                *(read(folder / f"help.{it}") for it in ("en", "de", "doc")),
                strict=True,
            )
        )
        taken = tuple(it for names in JOBS.values() for it in names)
        jobs = [
            [it[:2] for it in rows if it[2].startswith(name)][:JOB]
            for name in JOBS[self.options.split]
        ]
        asked = {it[0] for it in rows if it[2].startswith(taken)}
        others = [it[:2] for it in rows if it[0] not in asked]
        history = random.Random(1).sample(others, HISTORY)
        engine = self.wmt_engine()
        keys = [
            f"data.train={self.write('history', history[200:])}",
            f"data.dev={self.write('history-dev', history[:200])}",
            "engine.kind=trained",
            f"engine.path={engine}",
            "train.epochs=3",
        ]
        model = self.made(
            "history-run/model",
            "train",
            "tagger",
            "--out=history-run",
            *(f"--set={it}" for it in keys),
        )
        drafts: list[str] = []
        outputs: dict[str, list[list[str]]] = {}
        for job in jobs:
            draft, curves = self.simulated(job, engine, model)
            drafts += draft
            for name, points in curves.items():
                for all_jobs, own in zip(
                    outputs.setdefault(name, [[] for _ in BUDGETS]), points, strict=True
                ):
                    all_jobs += own
        references = [pe for job in jobs for _, pe in job]
        base = self.scores(drafts, references)["ter"]
        ters = {
            name: [self.scores(it, references)["ter"] for it in points]
            for name, points in outputs.items()
        }
        plot(self.options.work / "pretranslation.svg", base, ters)
        for at, (name, curve) in enumerate(ters.items()):
            yield Row(
                f"{name}: TER at a tenth of the characters; before",
                curve[-1],
                base,
                most=None if at else 0.9,
            )
        yield Row(
            "By document; by frequency",
            ters["By document"][-1],
            ters["By frequency"][-1],
            most=1,
        )

    def simulated(
        self, job: Sequence[Pair], engine: str, model: str
    ) -> tuple[list[str], dict[str, list[list[str]]]]:
        """A job's draft, and for each way to spend each budget its translation afterwards."""

        def translate(sources: Iterable[str], *flags: str) -> list[str]:
            files = ["--engine", engine, "--src", self.lines("marked", sources)]
            return self.run("translate", "--text=raw", *files, *flags).split("\n")[:-1]

        def affordable(
            costs: Iterable[tuple[int, Any]], budget: float
        ) -> Iterator[Any]:
            left = budget * sum(len(pe) for _, pe in job)
            for cost, item in costs:
                if cost <= left:
                    left -= cost
                    yield item

        def by_document(questions: list[Json], budget: float) -> list[str]:
            answers = (
                (len(answer), f"{it['source']}\t{answer}")
                for it in questions
                for answer, _ in Counter(
                    c["pe"] for c in it["contexts"] if "pe" in c
                ).most_common(1)
                # Nobody types what the draft already has in every place.
                if answer[0].isalnum()
                and any(c.get("mt") != answer for c in it["contexts"])
            )
            terms = self.lines(
                "terms.tsv", ["source\ttarget", *affordable(answers, budget)]
            )
            return translate(sources, "--terms", terms)

        def by_sentence(budget: float) -> list[str]:
            places = (
                (it["saving"] / len(it["contexts"]), c)
                for it in questions
                for c in it["contexts"]
            )
            ranked = (c for _, c in sorted(places, key=lambda it: -it[0]))
            answers = (
                (len(c["pe"]), c)
                for c in ranked
                if re.fullmatch(r"[\w -]+", c.get("pe", "")) and c["pe"] != c.get("mt")
            )
            marked = list(sources)
            for c in sorted(affordable(answers, budget), key=lambda it: -it["start"]):
                line, start, end = marked[c["segment"]], c["start"], c["end"]
                marked[c["segment"]] = (
                    f'{line[:start]}<n translation="{c["pe"]}">{line[start:end]}</n>{line[end:]}'
                )
            return translate(marked, "--markup=exclusive")

        def post_editing(budget: float) -> list[str]:
            costs = ((typed(draft[at], pe), at) for at, (_, pe) in enumerate(job))
            done = set(affordable(costs, budget))
            return [pe if at in done else draft[at] for at, (_, pe) in enumerate(job)]

        sources = [src for src, _ in job]
        draft = translate(sources)
        files = [
            f"--src={self.write('job', job)}.src",
            f"--mt={self.lines('job.mt', draft)}",
            "--pe=job.pe",
        ]
        questions = self.jsonl(
            "data", "terms", "--model", model, "--format=jsonl", "--limit=2000", *files
        )
        frequent = sorted(questions, key=lambda it: -len(it["contexts"]))
        return draft, {
            "By document": [by_document(questions, it) for it in BUDGETS],
            "By frequency": [by_document(frequent, it) for it in BUDGETS],
            "By sentence": [by_sentence(it) for it in BUDGETS],
            "Post-editing": [post_editing(it) for it in BUDGETS],
        }

    def terms(self) -> Iterator[Row]:
        """The terms are the source words whose post-edits mostly share one stem, in several forms."""
        forms: dict[str, Counter[str]] = {}
        train = (read(self.wmt17("train", it)) for it in ("src", "mt", "pe", "align"))
        for src, mt, pe, links in zip(*train, strict=True):
            source, draft, kept = src.split(), mt.split(), set(pe.split())
            for at, word in (map(int, link.split("-")) for link in links.split()):
                if (
                    draft[word] in kept
                    and draft[word].isalpha()
                    and len(source[at]) > 3
                ):
                    forms.setdefault(source[at].lower(), Counter())[draft[word]] += 1
        glossary = {}
        for term, counts in forms.items():
            top = counts.most_common(1)[0][0]
            stem = max(4, len(top) - 2)
            own = [
                it
                for it, n in counts.items()
                if n > 1 and it[:stem] == top[:stem] and len(it) <= len(top) + 2
            ]
            if (
                len(top) > 4
                and len(own) > 1
                and sum(counts[it] for it in own) >= max(20, 0.8 * counts.total())
            ):
                glossary[term] = min(own, key=lambda it: (len(it), -counts[it]))
        self.lines("terms.tsv", ["source\ttarget", *map("\t".join, glossary.items())])
        rows = zip(
            *(read(self.wmt17(self.options.split, it)) for it in ("src", "mt", "pe")),
            strict=True,
        )
        src, mt, pe = zip(
            *(it for it in rows if glossary.keys() & it[0].lower().split()), strict=True
        )
        files = [
            "--src",
            self.lines("in.src", src),
            "--mt",
            self.lines("in.mt", mt),
            "--terms=terms.tsv",
        ]

        def bleu(how: str) -> float:
            output = self.run(
                "correct", "--model", self.model, *files, f"--terms-match={how}"
            )
            return float(self.scores(output.split("\n")[:-1], pe)["bleu"])

        exact = bleu("exact")
        yield Row(
            f"BLEU with {len(glossary)} terms on {len(src)} segments, inflected; as they stand",
            bleu("inflected"),
            exact,
            least=1 + 0.9 / exact,
        )
        yield Row("With any ending of the MT's accepted", bleu("stem"), exact)

    def seconds(self) -> Iterator[Row]:
        folder = self.options.data / "wmt19-en-de"

        def copy(name: str, to: str, part: slice) -> str:
            for side in ("src", "mt", "pe"):
                self.lines(f"{to}.{side}", read(folder / f"{name}.{side}")[part])
            self.lines(
                f"{to}.seconds",
                (it.split()[0] for it in read(folder / f"{name}.add-labels")[part]),
            )
            return to

        keys = [
            f"data.train={copy('train', 'timed', slice(-1500))}",
            f"data.dev={copy('train', 'timed-dev', slice(-1500, None))}",
            "data.seconds=true",
            "train.epochs=2",
        ]
        model = self.made(
            "timed-run/model",
            "train",
            "tagger",
            "--out=timed-run",
            *(f"--set={it}" for it in keys),
        )
        name = copy("dev", "timed-test", slice(None))
        src, mt, times = (
            read(self.options.work / f"{name}.{it}") for it in ("src", "mt", "seconds")
        )
        real = list(map(float, times))
        self.run("data", "quote", "--model", model, "--input", name, "--segments=costs")
        expected = [
            json.loads(it)["seconds"] for it in read(self.options.work / "costs")
        ]
        yield Row(
            "Spearman of seconds; the bound",
            spearmanr(expected, real)[0],
            0.58,
            least=1,
        )
        yield Row(
            "The same; that of the MT's length",
            spearmanr(expected, real)[0],
            spearmanr(list(map(len, mt)), real)[0],
        )
        inside, draw = [], random.Random(1)
        for _ in range(50):
            job = draw.sample(range(len(src)), 200)
            files = [
                "--src",
                self.lines("in.src", (src[it] for it in job)),
                "--mt",
                self.lines("in.mt", (mt[it] for it in job)),
            ]
            low, high = json.loads(
                self.run("data", "quote", "--json", "--model", model, *files)
            )["seconds"]["interval"]
            inside.append(low <= sum(real[it] for it in job) <= high)
        yield Row(
            "Jobs within their intervals; all", sum(inside), len(inside), least=0.8
        )

    def choice(self) -> Iterator[Row]:
        train = list(
            zip(*(read(self.wmt17("train", it)) for it in ("src", "pe")), strict=True)
        )
        files = [f"--{it}={self.wmt17(self.options.split, it)}" for it in ("src", "mt")]
        self.run(
            "data",
            "quote",
            "--model",
            self.model,
            *files,
            "--memory",
            self.memory("wmt", train),
            "--segments=costs",
        )
        costs = list(map(json.loads, read(self.options.work / "costs")))
        pe = read(self.wmt17(self.options.split, "pe"))
        corrected = read(
            self.options.run / "outputs" / self.wmt17(self.options.split, "ape").name
        )
        chosen = self.scores((it["text"] for it in costs), pe)["ter"]
        aids = ", ".join(
            f"{n} {aid}" for aid, n in Counter(it["aid"] for it in costs).most_common()
        )
        yield Row(
            f"TER of the chosen aids ({aids}); of the corrections",
            chosen,
            self.scores(corrected, pe)["ter"],
            most=1,
        )


PARTS = ("difficulty", "pretranslation", "terms", "seconds", "choice")


def main() -> int:
    parser = arguments(__doc__, PARTS)
    parser.add_argument("--run", type=lambda it: Path(it).resolve(), required=True)
    bench = Effort(parser.parse_args())
    rows = (row for it in bench.options.only for row in getattr(bench, it)())
    return print_table("First", "Second", rows)


if __name__ == "__main__":
    sys.exit(main())
