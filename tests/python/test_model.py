"""`Model` and the scores, against the command."""

import json
import pickle
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import postedit
import pytest
from conftest import FIXTURES, command, json_lines, write
from postedit import InputError, Model

GATE = {"risk": 0.6, "tolerance": 0.3}


def dicts(results):
    return [result.to_dict() for result in results]


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("correct", {}),
        ("correct", {"caution": 0, "samples": 4, "text": "raw"}),
        ("estimate", {}),
        ("estimate", {"samples": 0, "major": 0.5}),
        ("estimate", GATE),
        ("route", GATE),
    ],
)
def test_answers_are_exactly_the_commands(model, test, method, options):
    prefix, src, mt, _ = test
    flags = [f"--{name}={value}" for name, value in options.items()]
    name = "estimate" if method == "estimate" else "correct"
    on_test = ["--model", model.path, "--input", prefix, "--format=jsonl"]
    results = getattr(model, method)(src, mt, **options)
    assert dicts(results) == json_lines(name, *on_test, *flags)
    assert [(it.src, it.mt) for it in results] == list(zip(src, mt, strict=True))


def test_a_review_is_both_and_offsets_index_pythons_strings(model, test):
    _, src, mt, _ = test
    reviews = model.review(src, mt)
    both = zip(reviews, model.correct(src, mt), model.estimate(src, mt), strict=True)
    for review, correction, estimate in both:
        assert vars(review) == vars(correction) | vars(estimate)
        assert all(review.mt[it.start : it.end] == it.text for it in review.words)
        assert all(review.mt[it.start : it.end] == it.old for it in review.edits)
    assert any(review.edits for review in reviews)
    assert pickle.loads(pickle.dumps(reviews)) == reviews


def test_any_sequence_of_strings_will_do_and_batches_keep_their_order(model, test):
    _, src, mt, _ = test
    expected = model.estimate(src, mt, samples=0)
    backwards = range(len(src), 0, -1)
    for form in [tuple, iter, np.array, lambda it: pd.Series(it, index=backwards)]:
        assert model.estimate(form(src), form(mt), samples=0) == expected
    many = model.estimate(src * 13, mt * 13, samples=0)
    assert [it.mt for it in many] == mt * 13
    assert [it.hter for it in many] == pytest.approx([it.hter for it in expected] * 13)
    assert list(pd.DataFrame(expected).hter) == [it.hter for it in expected]
    assert model.estimate([], []) == model.correct([], []) == []


def test_terms_are_a_file_or_a_dictionary(model, test, tmp_path):
    prefix, src, mt, _ = test
    terms = write(tmp_path / "terms.tsv", ["the\tZZZ"])
    on_test = ["--model", model.path, "--input", prefix, "--format=jsonl"]
    expected = json_lines("correct", *on_test, "--terms", terms)
    assert any("ZZZ" in it["text"] for it in expected)
    assert dicts(model.correct(src, mt, terms=terms)) == expected
    assert dicts(model.correct(src, mt, terms={"the": "ZZZ"})) == expected


def test_an_online_model_learns_for_other_processes_too(tmp_path):
    model = Model.create_online(tmp_path / "memory", device="cpu")
    triplets = ["Open it.", "Go."], ["Öffne er.", "Geh."], ["Öffne sie.", ""]
    assert model.learn(*triplets) == postedit.Learned(learned=1, blank=1, memory=1)
    assert model.learn(*triplets).known == model.learn([], [], []).memory == 1
    found = pickle.loads(pickle.dumps(model)).correct(*triplets[:2])
    assert found[0].text == "Öffne sie." and found[0].edits[0].rule["to"]
    files = [
        f"--{n}={write(tmp_path / n, it)}" for n, it in zip(["src", "mt"], triplets)
    ]
    expected = json_lines("correct", "--model", model.path, *files, "--format=jsonl")
    assert dicts(found) == expected


def test_scores_are_the_commands(model, test, tmp_path):
    prefix, src, mt, pe = test
    reviews = model.review(src, mt, text="tokenized")
    hyp = write(tmp_path / "hyp", [it.text for it in reviews])
    expected = json.loads(
        command("score", "ape", "--hyp", hyp, "--input", prefix, "--json")
    )
    del expected["name"]
    assert postedit.score_ape(reviews, pe, mt=mt) == expected
    assert expected.keys() <= postedit.ApeScores.__annotations__.keys()
    assert postedit.score_ape(mt, pe, mt)["ter"] == 0

    guess = tmp_path / "guess"
    on_test = ["--model", model.path, "--input", prefix, "--text=tokenized"]
    command("estimate", *on_test, "--output", guess, "--layout=gaps")
    expected = json.loads(
        command("score", "qe", "--hyp", guess, "--input", prefix, "--json")
    )
    found = postedit.score_qe(reviews, pe=pe, text="tokenized")
    assert found["sentences"] == pytest.approx(expected["sentences"], abs=1e-5)
    assert [found[it] for it in ["words", "gaps"]] == [
        expected["words"],
        expected["gaps"],
    ]
    assert (
        postedit.score_qe([0.1, 0.3], hter=np.array([0, 1]))["sentences"]["pearson"]
        > 0.99
    )
    assert (
        postedit.score_qe(["OK BAD"], tags=["OK OK OK BAD OK"], mt=["a b"])["words"][
            "mcc"
        ]
        == 1
    )


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda m: m.correct("one", "string"), "`src` is a str"),
        (lambda m: m.correct(pd.DataFrame({"a": ["b"]}), ["c"]), "is a DataFrame"),
        (lambda m: m.correct(["a"], None), "`mt` is a NoneType"),
        (lambda m: m.correct(["a", "b"], pd.Series(["a", None])), "mt[1] is "),
        (lambda m: m.correct(["a\udcff"], ["b"]), "src[0] has a lone surrogate"),
        (lambda m: m.correct(["a"], ["a", "b"]), "`src` has 1, `mt` has 2"),
        (lambda m: m.correct(["a"], ["a"], caution=float("nan")), "`caution`"),
        (lambda m: m.correct(["a"], ["a"], samples=-1), "from 0 to 1024"),
        (lambda m: m.correct(["a"], ["a"], samples=0), "need samples"),
        (lambda m: m.correct(["a"], ["a"], text="plain"), "tokenized"),
        (lambda m: m.correct(["a"], ["a"], alt=["b"]), "not trained with `alt`"),
        (lambda m: m.estimate(["a"], ["a"], tolerance=0.1), "`risk`"),
        (lambda m: m.estimate(["a"], ["a"], risk=1), "not a risk"),
        (lambda m: m.learn(["a"], ["a"], ["a"]), "cannot learn"),
        (lambda m: Model.open(m.path.parent), "did you mean"),
        (lambda m: Model.open(m.path, device="gpu9"), "`device`"),
        (lambda m: Model.open(m.path, label="other"), "no label"),
        (lambda _: postedit.score_ape([], []), "segments"),
        (lambda _: postedit.score_qe(["OK"], pe=["a"]), "`mt`"),
        (lambda _: postedit.score_qe(["OK"], pe=["a"], mt=["a b c"]), "hyp[0]: 1 tags"),
        (lambda _: postedit.score_qe([0.5]), "no kind of label"),
    ],
)
def test_a_wrong_argument_is_named_with_its_cure(model, call, says):
    with pytest.raises(InputError) as caught:
        call(model)
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, ValueError) and says in str(error)
    assert str(error) == f"{error.problem}\nhelp: {error.help}"


def test_exceptions_go_by_kind(model, tmp_path):
    with pytest.raises(postedit.FileError, match="no.tsv") as caught:
        model.correct(["a"], ["a"], terms=tmp_path / "no.tsv")
    assert isinstance(caught.value, OSError)
    with pytest.raises(postedit.DeviceError):
        Model.open(model.path, device="cuda:99")
    copy = shutil.copytree(FIXTURES / "run/model", tmp_path / "copy")
    (copy / "model.safetensors").write_bytes(b"")
    with pytest.raises(postedit.ModelError, match="model.safetensors is damaged"):
        Model.open(copy, device="cpu")


def test_text_stays_text_in_a_notebook(model):
    text = '<script>alert("$x$")</script> & <img src=x>'
    results = model.review([text] * 60, [text] * 60, samples=2, caution=0)
    for page in [results._repr_html_(), results[0]._repr_html_()]:
        assert "<script" not in page and "<img" not in page and "&lt;script&gt;" in page
    assert "and 10 more" in results._repr_html_()


def test_threads_share_a_model_and_run_while_it_works(model, test):
    _, src, mt, _ = test
    finished, interval = [], sys.getswitchinterval()
    worker = threading.Thread(target=lambda: finished.append(model.correct(src, mt)))
    # The worker now keeps the GIL unless it gives it up.
    sys.setswitchinterval(1000)
    try:
        worker.start()
        was_finished = bool(finished)
    finally:
        sys.setswitchinterval(interval)
    worker.join()
    assert not was_finished
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(model.correct, [src] * 2, [mt] * 2)) == finished * 2


def python(program, *arguments):
    words = [sys.executable, "-c", program, *map(str, arguments)]
    return subprocess.run(
        words, capture_output=True, check=False, text=True, timeout=120
    )


def test_ctrl_c_does_not_wait_for_a_batch_that_would_take_many_minutes(model):
    program = """
import os, signal, sys, threading, postedit
signal.signal(signal.SIGINT, signal.default_int_handler)
model = postedit.Model.open(sys.argv[1], device="cpu")
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    model.correct(["xq zv " * 600] * 500, ["qz vx " * 600] * 500, samples=1024, caution=0)
except KeyboardInterrupt:
    print("interrupted")
"""
    ended = python(program, model.path)
    assert (ended.stdout, ended.returncode) == ("interrupted\n", 0), ended.stderr


def test_a_fork_is_refused_where_it_would_hang(model):
    program = """
import os, sys, postedit
postedit.set_threads(2)
model = postedit.Model.open(sys.argv[1], device="cpu")
model.estimate(["a"], ["b"])
os.wait() if os.fork() else model.estimate(["a"], ["b"])
"""
    assert 'get_context("spawn")' in python(program, model.path).stderr
