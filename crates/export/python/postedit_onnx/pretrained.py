"""The inputs of a pretrained encoder, which reads the same words in tokens of its own."""

from itertools import accumulate
from typing import Any

from .text import Attached

# A word, and how each of its subwords is spelled.
Word = tuple[str, list[str]]


class Tokens:
    def __init__(self, tokenizer: Any, markers: dict[str, Any]) -> None:
        self.tokenizer, self.markers = tokenizer, markers

    def split_run(self, run: list[Word]) -> tuple[list[int], list[int]]:
        """The ids of words with no space between them, and the token that each subword starts in."""
        texts = [word[:256] for word, _ in run]
        encoded = self.tokenizer.encode(f" {''.join(texts)}", add_special_tokens=False)
        unknown, reserved = self.markers["unknown"], self.markers["reserved"]
        tokens = [
            (unknown if id_ in reserved else id_, start)
            for id_, (start, _) in zip(encoded.ids, encoded.offsets, strict=True)
        ]
        ids, anchors, space = list[int](), list[int](), 0
        for n, (text, (_, subwords)) in enumerate(zip(texts, run, strict=True)):
            last = space + len(text)
            own = [it for it in tokens if it[1] <= last or n + 1 == len(run)]
            own, tokens = own[:32] or [(unknown, 0)] * (n == 0), tokens[len(own) :]
            for at in [int(n > 0), *accumulate(map(len, subwords[:-1]))]:
                begun = sum(start <= space + at for _, start in own) * (space + at > 0)
                anchors.append(len(ids) + max(begun - 1, -int(n > 0)))
            ids.extend(id_ for id_, _ in own)
            space = last
        return ids, anchors

    def inputs(self, src: list[Word], mt: list[Word]) -> dict[str, list[int]]:
        ids, anchors = [self.markers["start"]], list[int]()

        def add(words: list[Word], side: str) -> None:
            runs: list[list[Word]] = []
            for word in words:
                is_attached = isinstance(word[0], Attached)
                if not (runs and is_attached and self.markers["running_text"]):
                    runs.append([])
                runs[-1].append(word)
            for tokens, places in map(self.split_run, runs):
                is_read = self.markers["reads"] in (side, "both")
                anchors.extend((len(ids) + place) * is_read for place in places)
                ids.extend(tokens * is_read)

        add(mt, "mt")
        anchors.append(len(ids))
        ids.extend(self.markers["middle"])
        types = [0] * len(ids)
        add(src, "src")
        ids.append(self.markers["separator"])
        types += [self.markers["source_type"]] * (len(ids) - len(types))
        return {
            "pretrained.input_ids": ids,
            "pretrained.attention_mask": [1] * len(ids),
            "pretrained.token_type_ids": types,
            "pretrained.anchors": anchors,
        }
