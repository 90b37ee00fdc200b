import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright
from test_metrics import need, postedit

ROOT = Path(__file__).resolve().parents[2]
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    need(chromium, "chromium on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def train(tmp_path_factory):
    """Trains a small model on the sample's own MT, once for each list of settings."""
    models = {}

    def train(*settings):
        if settings not in models:
            run = tmp_path_factory.mktemp("run")
            small = ["engine.kind=none", "train.max_steps=150", "search.samples=8"]
            small += ["model.width=48", "model.feed_forward=96", "model.heads=2"]
            small += ["model.encoder_layers=2", "train.keep_best=last"]
            flags = [f"--set={setting}" for setting in [*small, *settings]]
            config = ROOT / "configs/quickstart.toml"
            postedit("train", config, "--device", "cpu", "--out", run, *flags)
            models[settings] = run / "model"
        return models[settings]

    return train


@pytest.fixture
def serve():
    """Starts a server on a free port of loopback, and gives its URL. It must stop cleanly."""
    need("POSTEDIT" in os.environ, "the binary's path in POSTEDIT")
    servers = []

    def serve(*flags):
        command = [os.environ["POSTEDIT"], "serve", "--listen", "127.0.0.1:0"]
        command += ["--device", "cpu", *map(str, flags)]
        servers.append(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        return servers[-1].stdout.readline().strip()

    yield serve
    for server in servers:
        server.terminate()
        server.communicate(timeout=60)
        assert server.returncode == 0
