"""`run`, with Python's functions inside it."""

import json
import signal
import threading
import typing

import postedit
import pytest
from conftest import ROOT, read, write

TINY = {
    "engine.kind": "none",
    "model.width": 16,
    "model.heads": 2,
    "model.feed_forward": 16,
    "model.encoder_layers": 1,
    "model.vocabulary": 300,
    "train.max_steps": 6,
    "train.warmup_steps": 2,
    "search.samples": 2,
}


@pytest.fixture
def run(tmp_path):
    for side in ["src", "mt", "pe"]:
        for name, count in [("train", 150), ("dev", 110)]:
            lines = read(ROOT / f"data/sample/{name}.{side}")[:count]
            write(tmp_path / f"{name}.{side}", lines)
    corpora = {f"data.{name}": tmp_path / name for name in ["train", "dev"]}

    def run(out="run", set=None, **options):
        settings = TINY | corpora | {"data.test": []} | (set or {})
        return postedit.run(
            "quickstart", out=tmp_path / out, set=settings, device="cpu", **options
        )

    return run


def test_events_are_the_lines_of_the_log_and_have_their_declared_keys(run, capsys):
    events, threads = [], set()

    def on_event(event):
        events.append(event)
        threads.add(threading.current_thread())

    done = run(on_event=on_event, progress=True)
    assert threads == {threading.current_thread()}
    assert "step 6: dev loss" in capsys.readouterr().err
    declared = {
        typing.get_args(keys["event"])[0]: keys.keys()
        for keys in map(typing.get_type_hints, typing.get_args(postedit.Event))
    }
    assert all(event.keys() == declared[event["event"]] for event in events)
    logged = map(json.loads, read(done.folder / "training/log.jsonl"))
    losses = [it["loss"] for it in logged if it["event"] == "step"]
    assert [it["loss"] for it in events if it["event"] == "step"] == losses
    assert len(losses) == 6 and done.report.is_file()
    stored = json.loads((done.folder / "results.json").read_bytes())
    assert done.results["dev"]["ape"] == stored["dev"]["ape"]


def test_ctrl_c_and_a_failing_callback_lose_no_work(run):
    def at_step(step, act):
        return lambda it: it["event"] == "step" and it["step"] == step and act()

    with pytest.raises(KeyboardInterrupt):
        run(
            on_event=at_step(2, lambda: signal.default_int_handler(signal.SIGINT, None))
        )
    with pytest.raises(ZeroDivisionError):
        run(on_event=at_step(4, lambda: 1 / 0))
    events = []
    resumed, unbroken = run(on_event=events.append), run("unbroken")
    assert next(it["step"] for it in events if it["event"] == "started") >= 4
    weights = [
        (it.model / "model.safetensors").read_bytes() for it in (resumed, unbroken)
    ]
    assert weights[0] == weights[1]


def test_functions_translate_and_give_second_opinions(run, tmp_path):
    src, pe = read(tmp_path / "dev.src"), read(tmp_path / "dev.pe")
    known = dict(zip(src, pe, strict=True))

    def engine(sources):
        return (f"{source.upper()}\nENDE\n" for source in sources)

    def alt(sources):
        return [known.get(source, source) for source in sources]

    done = run(engine=engine, alt=alt)
    mt = read(done.folder / "mt/dev.mt")
    assert mt == [f"{source.upper()} ENDE" for source in src]
    assert read(done.folder / "mt/dev.alt") == alt(src)
    model = done.open(device="cpu")
    asked = model.estimate(src, mt, alt=alt)
    assert asked == model.estimate(src, mt, alt=alt(src)) != model.estimate(src, mt)
    with pytest.raises(postedit.InputError, match="engine.command"):
        run(engine=alt, alt=alt)


def test_an_engine_that_fails_stops_the_run_with_its_own_exception(run):
    with pytest.raises(KeyError):
        run(engine=lambda sources: {}["model"])
    with pytest.raises(postedit.EngineError, match="`sources` has 150"):
        run(engine=lambda sources: sources[1:])


def test_the_engines_log_probabilities_are_lines_or_numbers(run, tmp_path):
    def scores(line):
        return [-len(word) / 10 for word in line.split()]

    for name in ["train", "dev"]:
        mt = read(tmp_path / f"{name}.mt")
        lines = [" ".join(map(str, scores(line))) for line in mt]
        write(tmp_path / f"{name}.logprobs", lines)
    model = run(set={"evidence.logprobs": True}).open(device="cpu")
    src = read(tmp_path / "dev.src")
    given = model.estimate(src, mt, logprobs=map(scores, mt))
    assert given == model.estimate(src, mt, logprobs=lines) != model.estimate(src, mt)
    with pytest.raises(postedit.InputError, match=r"logprobs\[1\]: "):
        model.estimate(src[:2], mt[:2], logprobs=[None, [-1]])


@pytest.mark.parametrize(
    ("settings", "says"),
    [({"train.epoch": 1}, "train.epochs"), ({"train": {"epochs": 1}}, "in full")],
)
def test_a_wrong_setting_is_named(run, settings, says):
    with pytest.raises(postedit.InputError, match=says):
        run(set=settings)
