"""Automatic post-editing and quality estimation for machine translation.

`Model.open` opens a model folder, `run` makes one, and `score_ape` and `score_qe` score its work.
"""

from postedit import _native
from postedit._arguments import Engine
from postedit.errors import (
    DeviceError,
    EngineError,
    FileError,
    InputError,
    ModelError,
    PosteditError,
    TrainingError,
)
from postedit.events import Event
from postedit.experiment import Run, run
from postedit.model import Model, set_threads
from postedit.results import (
    Correction,
    Edit,
    Estimate,
    Gap,
    Hypothesis,
    Learned,
    Results,
    Review,
    Routed,
    Span,
    Word,
)
from postedit.scores import ApeScores, QeScores, score_ape, score_qe

__version__: str = _native.VERSION

__all__ = [
    "ApeScores",
    "Correction",
    "DeviceError",
    "Edit",
    "Engine",
    "EngineError",
    "Estimate",
    "Event",
    "FileError",
    "Gap",
    "Hypothesis",
    "InputError",
    "Learned",
    "Model",
    "ModelError",
    "PosteditError",
    "QeScores",
    "Results",
    "Review",
    "Routed",
    "Run",
    "Span",
    "TrainingError",
    "Word",
    "run",
    "score_ape",
    "score_qe",
    "set_threads",
]
