"""Three published encoders against `transformers`, and one of them against ONNX Runtime.

The first run downloads 2.3 GB. The states come from the example `token_states`: TOKEN_STATES
names it, or it lies in `examples` beside the binary that POSTEDIT names, or cargo builds it.
"""

import importlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
LAST_LAYER = "model.pretrained.mix_layers=false"
TOLERANCE = 1e-4
MINILM = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
ENCODERS = [
    MINILM,
    "google-bert/bert-base-multilingual-cased",
    "FacebookAI/xlm-roberta-base",
]
SEGMENTS = [
    ("Open the file , then print it .", "Öffnen Sie der Datei , dann drucken ."),
    (
        "Ștefan a plătit 1.000,50 € în 1989 .",
        "Stephen didn 't pay €1,000.50 (in 1989).",
    ),
    ("打开文件，然后保存 😀。", "Откройте файл ﬁx ½ ＡＢＣ naïve 𓀀 مرحبا"),
    ("Save", "Donaudampfschifffahrtsgesellschaftskapitän"),
]


def need(module):
    try:
        return importlib.import_module(module)
    except ImportError:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        return stop(f"{module} is missing")


def output(*command):
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True)
    return done.stdout.decode()


def postedit(*arguments):
    cargo = ["cargo", "run", "--quiet", "--release", "--"]
    command = [os.environ["POSTEDIT"]] if "POSTEDIT" in os.environ else cargo
    return output(*command, "--device", "cpu", *arguments)


def token_states(folder, layers):
    if "TOKEN_STATES" in os.environ:
        command = [os.environ["TOKEN_STATES"]]
    elif "POSTEDIT" in os.environ:
        command = [Path(os.environ["POSTEDIT"]).parent / "examples/token_states"]
    else:
        example = ["--package=postedit-neural", "--example=token_states"]
        command = ["cargo", "run", "--quiet", "--release", *example, "--"]
    lines = [line for segment in SEGMENTS for line in segment]
    printed = output(*command, folder, str(layers), *lines)
    return [json.loads(line) for line in printed.splitlines()]


@pytest.mark.parametrize(
    ("name", "layers"), [*((name, 0) for name in ENCODERS), (MINILM, 3)]
)
def test_tokens_and_states_are_those_of_transformers(name, layers):
    torch, transformers, hub = map(need, ["torch", "transformers", "huggingface_hub"])
    files = ["config.json", "tokenizer.json", "model.safetensors"]
    paths = [Path(hub.hf_hub_download(name, file)) for file in files]
    tokenizer = transformers.AutoTokenizer.from_pretrained(name)
    model = transformers.AutoModel.from_pretrained(name).eval()

    worst = 0.0
    found = token_states(paths[0].parent, layers)
    for (src, mt), ours in zip(SEGMENTS, found, strict=True):
        encoded = tokenizer(mt, src)
        assert ours["ids"] == encoded["input_ids"]
        # MiniLM's tokenizer leaves the second type unused, though its encoder has one.
        first = encoded.sequence_ids().index(1)
        second = model.config.type_vocab_size - 1
        types = [0] * first + [second] * (len(ours["ids"]) - first)
        assert ours["types"] == types
        with torch.no_grad():
            theirs = model(
                torch.tensor([ours["ids"]]),
                token_type_ids=torch.tensor([types]),
                output_hidden_states=True,
            ).hidden_states[layers or -1][0]
        worst = max(worst, (torch.tensor(ours["states"]) - theirs).abs().max().item())
    print(f"{name}, {layers or 'all'} layers: the largest difference is {worst:.1e}")
    assert worst <= TOLERANCE


def tiny(family):
    return f"model.pretrained.folder=tests/fixtures/encoders/{family}"


def xlm_roberta_xl(folder):
    """A tiny pre-norm encoder, in shards as the published one is."""
    torch, transformers = map(need, ["torch", "transformers"])
    plain = ROOT / "tests/fixtures/encoders/xlm-roberta"
    sizes = json.loads((plain / "config.json").read_bytes())
    sizes = {key: it for key, it in sizes.items() if key.endswith(("size", "heads"))}
    config = transformers.XLMRobertaXLConfig(num_hidden_layers=2, **sizes)
    torch.manual_seed(1)
    model = transformers.XLMRobertaXLForMaskedLM(config).eval().requires_grad_(False)
    for weights in model.parameters():
        weights.add_(0.1 * torch.randn_like(weights))
    model.save_pretrained(folder, max_shard_size="20KB")
    shutil.copy(plain / "tokenizer.json", folder)
    return model.base_model


def test_a_pre_norm_encoder_has_the_states_of_transformers(tmp_path):
    torch, model = need("torch"), xlm_roberta_xl(tmp_path)
    for ours in token_states(tmp_path, 0):
        theirs = model(torch.tensor([ours["ids"]])).last_hidden_state[0]
        assert (torch.tensor(ours["states"]) - theirs).abs().max() <= TOLERANCE


def test_fine_tuning_has_the_losses_of_transformers_step_by_step(tmp_path):
    torch, transformers = map(need, ["torch", "transformers"])
    folder, steps, rate = ROOT / "tests/fixtures/encoders/bert", 10, 0.003
    src, mt, tags = "the red shore", "die rot Bank", [0.0, 0.0, 1.0]
    for ending, line in [("src", src), ("mt", mt), ("tags", "OK OK BAD")]:
        (tmp_path / f"one.{ending}").write_text(f"{line}\n")
    settings = [tiny("bert"), "model.dropout=0", f"train.epochs={steps}"]
    settings += [f"data.{name}={tmp_path / 'one'}" for name in ["train", "dev"]]
    settings += ["train.score_weight=0", "train.warmup_steps=1", "train.patience=0"]
    settings += ["train.precision=f32", "train.layer_decay=1", "train.learning_rate=0"]
    settings += [LAST_LAYER, "train.validate_every=100"]
    settings += [f"train.encoder_learning_rate={rate}"]
    settings += ["model.pretrained.frozen_layers=0"]
    run = tmp_path / "run"
    postedit("train", "tagger-minilm", "--out", run, *(f"--set={s}" for s in settings))
    log = map(json.loads, (run / "training/log.jsonl").read_text().splitlines())
    ours = [event["loss"] for event in log if "learning_rate" in event]

    stored = need("safetensors.torch").load_file(run / "model/model.safetensors")
    head = [stored[f"tagger.{name}"][:, 0] for name in ["weight", "bias"]]
    model = transformers.AutoModel.from_pretrained(folder).eval()
    model.embeddings.word_embeddings.requires_grad_(False)
    # Without a tokenizer_config.json, it would lower the case that tokenizer.json keeps.
    tokenizer = transformers.AutoTokenizer.from_pretrained(folder, do_lower_case=False)
    optimizer = torch.optim.AdamW(model.parameters(), betas=(0.9, 0.98))
    weights = [*model.parameters(), *(it.requires_grad_() for it in head)]
    theirs = []
    for step in range(steps):
        optimizer.param_groups[0]["lr"] = rate * (1 - step / steps)
        states = model(**tokenizer(mt, src, return_tensors="pt")).last_hidden_state
        loss = torch.nn.functional.binary_cross_entropy_with_logits(
            states[0, 1:4] @ head[0] + head[1], torch.tensor(tags)
        )
        for it in weights:
            it.grad = None
        loss.backward()
        torch.nn.utils.clip_grad_norm_(weights, 1.0)
        optimizer.step()
        theirs.append(loss.item())
    assert theirs[-1] < 0.7 * theirs[0]
    assert ours == pytest.approx(theirs, abs=1e-3)


@pytest.mark.parametrize(
    ("config", "weights", "settings"),
    [
        ("tagger-minilm", "f32", ["model.pretrained.layers=2", LAST_LAYER]),
        ("tagger-minilm", "f32", ["model.pretrained.mix_layers=true", "XL"]),
        ("edit-xlmr", "int8", [tiny("xlm-roberta")]),
        ("transformer", "f16", [tiny("bert"), "model.inputs=mt"]),
    ],
)
def test_onnx_runtime_answers_as_we_do(config, weights, settings, tmp_path):
    """The export's own check compares tokens, tags and decoder steps with ours, to 1e-4."""
    need("onnxruntime")
    for side, lines in zip(["src", "mt"], zip(*SEGMENTS, strict=True), strict=True):
        text = "".join(f"{line}\n" for line in lines)
        (tmp_path / f"few.{side}").write_text(text, encoding="utf-8")
    (tmp_path / "few.pe").write_text(text.replace("der", "die"), encoding="utf-8")
    if "XL" in settings:
        xlm_roberta_xl(tmp_path / "xl")
        settings = [settings[0], f"model.pretrained.folder={tmp_path / 'xl'}"]
    settings = [
        *settings,
        *(f"data.{name}={tmp_path / 'few'}" for name in ["train", "dev"]),
        *["model.pretrained.trim=true", "model.pretrained.frozen_layers=1"],
        *["model.width=16", "model.heads=2", "model.feed_forward=16"],
        *["train.max_steps=2", "train.precision=f32", "search.samples=2"],
    ]
    run, graphs = tmp_path / "run", tmp_path / "graphs"
    assignments = [f"--set={setting}" for setting in settings]
    postedit("train", f"configs/{config}.toml", "--out", run, *assignments)
    choices = ["--format", "onnx", "--weights", weights]
    postedit("export", "--model", run / "model", "--output", graphs, *choices)
    assert "word_bad" in output(sys.executable, graphs / "check.py")
