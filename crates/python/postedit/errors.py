"""What can go wrong. Each exception has the `problem`, with its place, and the `help`."""


class PosteditError(Exception):
    """Any failure of Postedit's."""

    def __init__(self, problem: str, help: str) -> None:
        # With two arguments, `OSError` would take the first for an error number.
        super().__init__(f"{problem}\nhelp: {help}")
        self.problem, self.help = problem, help

    def __reduce__(self) -> tuple[type["PosteditError"], tuple[str, str]]:
        return type(self), (self.problem, self.help)


class InputError(PosteditError, ValueError):
    """An argument, a config or a corpus is wrong, or asks what this model cannot do."""


class FileError(PosteditError, OSError):
    """The system refused to read or write a file."""


class ModelError(PosteditError):
    """A model's files are damaged, or come from a later release."""


class DeviceError(PosteditError):
    """A device is missing, or failed."""


class EngineError(PosteditError):
    """What translates, or gives second opinions, failed."""


class TrainingError(PosteditError):
    """The loss of a training is no longer a number."""
