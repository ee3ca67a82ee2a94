"""The skein command."""

import os
import signal
import sys

from ._process import command


def main() -> None:
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    binary = command()
    os.execv(binary, [binary, *sys.argv[1:]])


if __name__ == "__main__":
    main()
