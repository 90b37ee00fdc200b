"""The stack: linear models over the tagger, the votes and bilingual evidence. See PORTING.md."""

from math import exp, log, log1p, sqrt

import numpy as np

from .lexicon import LONGEST_PHRASE, Lexicon
from .quality import Quality, mean
from .text import Line

LONGEST_ALIGNED = 300


def judge(
    stack: dict[str, list[float]],
    lexicon: Lexicon,
    lines: tuple[Line, Line],
    voted: Quality,
    tagged: Quality,
) -> Quality:
    """`voted` is the mean of the tagger and the votes; without votes, the tagger again."""
    src, mt = (line.words for line in lines)
    of_src, of_mt = [0.5] * len(src), [0.5] * len(mt)
    covered = np.zeros((len(mt), LONGEST_PHRASE))
    # For each word, its best translation probabilities, or how doubtful its counterpart is.
    src_links, mt_links = np.zeros((len(src), 2)), np.zeros((len(mt), 2))
    if max(len(src), len(mt)) <= LONGEST_ALIGNED:
        aligned, covered = lexicon.align(src, mt), lexicon.coverage(src, mt)
        of_src, of_mt = aligned.of_src.tolist(), aligned.of_mt.tolist()
        for s, t in aligned.links:
            both_ways = aligned.lexical[s, t]
            src_links[s] = np.maximum(src_links[s], [both_ways[1], voted.words[t]])
            mt_links[t] = np.maximum(mt_links[t], both_ways)
    doubt, around = mean(voted.words), [0, *voted.words, 0]

    def word(w: int) -> list[float]:
        both = voted.words[w]
        own = [logit(both), 1, logit(tagged.words[w]), both]
        near = [(around[w] + around[w + 2]) / 2, mean(voted.gaps[w : w + 2]), doubt]
        return [*own, *near, of_mt[w], *np.sqrt(mt_links[w]), *covered[w]]

    def gap(g: int) -> list[float]:
        both = voted.gaps[g]
        return [logit(both), 1, logit(tagged.gaps[g]), both, *around[g : g + 2], doubt]

    def source(s: int) -> list[float]:
        lexical, counterpart = src_links[s]
        return [logit(voted.source[s]), 1, sqrt(lexical), counterpart, of_src[s], doubt]

    def weigh(name: str, features: list[float]) -> float:
        """Without weights, the first feature stands alone."""
        return float(sum(w * x for w, x in zip(stack[name] or [1], features)))

    means = [mean(voted.gaps), mean(of_mt), mean(of_src)]
    errors = sum(sigmoid(logit(it)) for it in voted.words)
    sizes = [log1p(len(lines[0].text)), log1p(errors)]
    score = weigh("score", [voted.score, 1, tagged.score, doubt, *means, *sizes])
    return Quality(
        [sigmoid(weigh("words", word(w))) for w in range(len(mt))],
        [sigmoid(weigh("gaps", gap(g))) for g in range(len(mt) + 1)],
        [sigmoid(weigh("source", source(s))) for s in range(len(src))],
        min(max(score if mt else voted.score, 0.0), 1.0),
        tagged.major,
    )


def logit(probability: float) -> float:
    probability = min(max(probability, 1e-4), 1 - 1e-4)
    return log(probability / (1 - probability))


def sigmoid(score: float) -> float:
    return 1 / (1 + exp(-score))
