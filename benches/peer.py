"""One timed window of a published model on another runtime, for peers.py.

Prints segments a second. Each runtime tokenises, reads batches of like length, and gets the
fastest of several batch sizes and ways to use its threads. Loading is not timed.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import Any

Pair = tuple[str, str]
Pass = Callable[[list[Pair]], object]


def by_length(pairs: list[Pair], size: int) -> list[list[Pair]]:
    ordered = sorted(pairs, key=lambda it: len(it[0]) + len(it[1]))
    return [ordered[at : at + size] for at in range(0, len(ordered), size)]


class Peer:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.name = options, options.name
        self.transformers: Any = import_module("transformers")
        self.tokenizer = self.transformers.AutoTokenizer.from_pretrained(self.name)
        self.folder: Path = options.cache / self.name.replace("/", "--")
        self.folder.mkdir(parents=True, exist_ok=True)

    def encoded(self, batch: list[Pair], kind: str) -> Any:
        src, mt = map(list, zip(*batch, strict=True))
        return self.tokenizer(mt, src, padding=True, return_tensors=kind)

    def splits(self) -> list[tuple[int, int]]:
        """Batches at a time, and threads for each."""
        return sorted({(self.options.threads, 1), (1, self.options.threads)})

    def converted(self, kind: str) -> Iterator[Any]:
        library, path = import_module("ctranslate2"), self.folder / "ctranslate2"
        if not path.exists():
            library.converters.TransformersConverter(self.name).convert(str(path))
        precision = {"f32": "float32", "int8": "int8"}[self.options.precision]
        for batches, threads in self.splits():
            yield getattr(library, kind)(
                str(path),
                compute_type=precision,
                inter_threads=batches,
                intra_threads=threads,
            )

    def ctranslate2(self) -> Iterator[Pass]:
        for encoder in self.converted("Encoder"):

            def tag(batch: list[Pair], encoder: Any = encoder) -> object:
                src, mt = map(list, zip(*batch, strict=True))
                return encoder.forward_batch(self.tokenizer(mt, src).input_ids)

            yield from self.batched(tag, encoder.num_encoders)

    def onnxruntime(self) -> Iterator[Pass]:
        library, path = import_module("onnxruntime"), self.graph()
        for batches, threads in self.splits():
            settings = library.SessionOptions()
            settings.intra_op_num_threads = threads
            session = library.InferenceSession(str(path), settings)

            def tag(batch: list[Pair], session: Any = session) -> object:
                found = self.encoded(batch, "np")
                return session.run(
                    None, {it.name: found[it.name] for it in session.get_inputs()}
                )

            yield from self.batched(tag, batches)

    def graph(self) -> Path:
        """Exported by PyTorch, fused by ONNX Runtime's optimiser, and quantised dynamically."""
        plain, rounded = self.folder / "f32.onnx", self.folder / "int8.onnx"
        if not rounded.exists():
            model = self.transformers.AutoModel.from_pretrained(
                self.name, add_pooling_layer=False, attn_implementation="eager"
            ).eval()
            found = self.encoded([("a b c", "d"), ("a", "b")], "pt")
            names = ["input_ids", "attention_mask"]
            torch = import_module("torch")
            # The tracer passes every argument by its place, which `transformers` does not expect.
            bare = torch.nn.Sequential(model)
            bare.forward = lambda ids, mask: model(ids, attention_mask=mask)[0]
            torch.onnx.export(
                bare.eval(),
                tuple(found[it] for it in names),
                plain,
                input_names=names,
                dynamic_axes={it: {0: "batch", 1: "length"} for it in names},
                dynamo=False,
            )
            optimizer = import_module("onnxruntime.transformers.optimizer")
            sizes = model.config.num_attention_heads, model.config.hidden_size
            optimizer.optimize_model(str(plain), "bert", *sizes).save_model_to_file(
                str(plain)
            )
            import_module("onnxruntime.quantization").quantize_dynamic(
                plain, rounded, extra_options={"DefaultTensorType": 1}
            )
        return {"f32": plain, "int8": rounded}[self.options.precision]

    def pytorch(self) -> Iterator[Pass]:
        torch = import_module("torch")
        torch.set_num_threads(self.options.threads)
        model = self.transformers.AutoModel.from_pretrained(
            self.name, add_pooling_layer=False
        ).eval()

        def tag(batch: list[Pair]) -> object:
            with torch.inference_mode():
                return model(**self.encoded(batch, "pt"))

        yield from self.batched(tag, 1)

    def batched(self, tag: Pass, at_once: int) -> Iterator[Pass]:
        pool = ThreadPoolExecutor(at_once)
        for size in (4, 12):

            def whole(pairs: list[Pair], size: int = size) -> object:
                return list(pool.map(tag, by_length(pairs, size)))

            yield whole

    def translating(self) -> Iterator[Pass]:
        for translator in self.converted("Translator"):

            def translate(pairs: list[Pair], translator: Any = translator) -> object:
                ids = self.tokenizer(
                    [f"translate English to German: {src}" for src, _ in pairs]
                ).input_ids
                found = translator.translate_batch(
                    list(map(self.tokenizer.convert_ids_to_tokens, ids)),
                    beam_size=1,
                    max_batch_size=48,
                )
                return [
                    self.tokenizer.convert_tokens_to_string(it.hypotheses[0])
                    for it in found
                ]

            yield translate

    def tuning(self) -> Iterator[Pass]:
        """As `tagger-minilm` with no frozen layer: the tokens' embeddings stay as they are."""
        torch = import_module("torch")
        torch.set_num_threads(self.options.threads)
        model = self.transformers.AutoModelForTokenClassification.from_pretrained(
            self.name, attention_probs_dropout_prob=0.0
        ).train()
        model.get_input_embeddings().requires_grad_(False)
        weights = [it for it in model.parameters() if it.requires_grad]
        optimizer = torch.optim.AdamW(weights, 1e-4, fused=True)

        def tune(pairs: list[Pair]) -> None:
            for batch in by_length(pairs, 14):
                found = self.encoded(batch, "pt")
                optimizer.zero_grad()
                model(**found, labels=found["input_ids"] % 2).loss.backward()
                torch.nn.utils.clip_grad_norm_(weights, 1.0)
                optimizer.step()

        yield tune


def speed(work: Pass, pairs: list[Pair], seconds: float) -> float:
    start, done = time.perf_counter(), 0
    while not done or time.perf_counter() - start < seconds:
        work(pairs)
        done += len(pairs)
    return done / (time.perf_counter() - start)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "task",
        choices=["ctranslate2", "onnxruntime", "pytorch", "translating", "tuning"],
    )
    add("name", help="a model on the Hugging Face hub")
    add("precision", choices=["f32", "int8"])
    add("prefix", help="of the files .src and .mt")
    add("--cache", type=Path, required=True, help="keeps the converted models")
    add("--threads", type=int, default=2)
    add("--seconds", type=float, default=20)
    options = parser.parse_args()
    sides = (
        Path(f"{options.prefix}.{it}").read_text("utf-8").split("\n")[:-1]
        for it in ("src", "mt")
    )
    pairs = list(zip(*sides, strict=True))

    def trial(work: Pass) -> float:
        work(pairs[:4])
        return speed(work, pairs if options.task == "translating" else pairs[:48], 0)

    print(
        speed(
            max(getattr(Peer(options), options.task)(), key=trial),
            pairs,
            options.seconds,
        )
    )


if __name__ == "__main__":
    main()
