"""A progress bar on standard error, which redraws itself in a terminal and in a notebook."""

import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

BAR_WIDTH = 20

Progress = bool | Callable[[float, str], None]
"""True for a bar, or a function that is given the share that is done and a line of text."""


@contextmanager
def reporter(progress: Progress) -> Iterator[Callable[[float, str], None]]:
    drawn = 0

    def draw(share: float, text: str) -> None:
        nonlocal drawn
        line = f"[{'#' * int(share * BAR_WIDTH):.<{BAR_WIDTH}}] {text}"[: shutil.get_terminal_size().columns - 1]
        print(f"\r{line:<{drawn}}", end="", file=sys.stderr, flush=True)
        drawn = max(drawn, len(line))

    try:
        yield progress if callable(progress) else draw if progress else lambda share, text: None
    finally:
        if drawn:
            print(file=sys.stderr)
