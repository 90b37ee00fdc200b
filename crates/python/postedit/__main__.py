"""The `postedit` command."""

import signal
import sys

from postedit import _native


def main() -> int:
    # Python's own handler would swallow Ctrl-C in the commands that set none.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["postedit", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
