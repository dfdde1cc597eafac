"""One `gpuhemo serve` process, and the messages to and from it.

A message is a line of JSON, followed by as many raw bytes as its key "bytes" says. The program ends when its input
does, so it cannot outlive Python, even if Python is killed.
"""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import warnings
import weakref
from collections.abc import Callable
from typing import IO, Any

from ._errors import GpuHemoError, GpuHemoWarning, InputError, VersionError
from ._version import PROTOCOL, VERSION

Message = dict[str, Any]

BAD_INPUT = 2
SECONDS_TO_SAVE = 10
_running: "weakref.WeakSet[Process]" = weakref.WeakSet()


def find_program() -> list[str]:
    """The command that starts the program. GPUHEMO may name it, its folder, or a build's gpuhemo.dll."""
    named = os.path.expanduser(os.environ.get("GPUHEMO", ""))
    if named.endswith(".dll") and os.path.isfile(named) and (dotnet := shutil.which("dotnet")):
        return [dotnet, os.path.abspath(named)]
    found = shutil.which(os.path.join(named, "gpuhemo") if os.path.isdir(named) else named or "gpuhemo")
    if found is None:
        where = f"GPUHEMO is {named!r}, which is not a program" if named else "There is no gpuhemo on the PATH"
        raise GpuHemoError(f"{where}. Install it as its README says, and put it on the PATH or name it in GPUHEMO.")
    return [os.path.abspath(found)]


def warn(text: str) -> None:
    """Warns at the caller's own line, however deep in this package the cause lies."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, GpuHemoWarning, stacklevel=level)


def _stop(child: "subprocess.Popen[bytes]", log: IO[bytes]) -> None:
    """Closing its streams tells the program to save what it has finished, and to end."""
    for stream in (child.stdin, child.stdout, log):
        with contextlib.suppress(OSError):
            if stream is not None:
                stream.close()
    try:
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(SECONDS_TO_SAVE)
    finally:
        child.kill()
        child.wait()


class Process:
    """The running program. It takes one request at a time."""

    def __init__(self, folder: str | None = None) -> None:
        program = find_program()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the process)
        # In its own process group, the program does not get the terminal's Ctrl-C, so Python decides what that ends.
        pipe = subprocess.PIPE
        child = subprocess.Popen(
            [*program, "serve"], stdin=pipe, stdout=pipe, stderr=self._log, cwd=folder, start_new_session=True
        )
        assert child.stdin is not None
        assert child.stdout is not None
        self._child, self._input, self._output = child, child.stdin, child.stdout
        self.close = weakref.finalize(self, _stop, child, self._log)
        _running.add(self)
        try:
            self._greet(program)
        except BaseException:
            self.close()
            raise

    @property
    def is_running(self) -> bool:
        return self.close.alive and self._child.poll() is None

    def ask(self, request: Message, data: bytes = b"", receive: Callable[[Message], None] | None = None) -> Message:
        """Sends a request and returns its answer. `receive` gets the messages before that, and reads their bytes."""
        try:
            with contextlib.suppress(BrokenPipeError):
                self._input.write(json.dumps({**request, "bytes": len(data)}).encode() + b"\n" + data)
                self._input.flush()
            while not {"answer", "errors"} & (message := self._next()).keys():
                if "warning" in message:
                    warn(message["warning"])
                elif receive is not None:
                    receive(message)
        except BaseException:
            # After Ctrl-C or any other break, the rest of this answer would be taken for the next one.
            self.close()
            raise
        if "errors" in message:
            raise (InputError if message["status"] == BAD_INPUT else GpuHemoError)("\n".join(message["errors"]))
        return dict(message["answer"])

    def read_into(self, target: memoryview) -> None:
        """Fills a buffer with the bytes of the message that has just come."""
        if self._output.readinto(target) != target.nbytes:  # type: ignore[attr-defined]
            raise self._ended()

    def forget(self) -> None:
        """For a forked copy of Python, which must neither use the parent's program nor keep its input open."""
        if self.close.detach():
            nothing = os.open(os.devnull, os.O_RDWR)
            os.dup2(nothing, self._input.fileno())
            os.dup2(nothing, self._output.fileno())
            os.close(nothing)

    def _next(self) -> Message:
        line = self._output.readline()
        if not line.endswith(b"\n"):
            raise self._ended()
        return dict(json.loads(line))

    def _ended(self) -> GpuHemoError:
        status = self._child.wait()
        self._log.seek(0)
        said = self._log.read().decode(errors="replace").strip()[-2000:]
        return GpuHemoError(f"The program ended with status {status} before it had answered. {said}".strip())

    def _greet(self, program: list[str]) -> None:
        try:
            hello = self._next()["answer"]
        except (GpuHemoError, ValueError, TypeError, KeyError) as fault:
            # The first release has no `serve`, but tells its version.
            asked = subprocess.run([*program, "--version"], stdin=subprocess.DEVNULL, capture_output=True, check=False)
            hello = {"protocol": None, "version": asked.stdout.decode(errors="replace").strip()[:80]}
            if asked.returncode != 0 or not hello["version"][:1].isdigit():
                raise GpuHemoError(f"{program[-1]} does not run as GpuHemo. {fault}") from None
        version = hello["version"].split("+")[0]
        versions = f"{program[-1]} is version {version}, and the Python package is version {VERSION}"
        if hello["protocol"] != PROTOCOL:
            raise VersionError(f"{versions}, which do not work together. Install both from one release.")
        if version != VERSION:
            warn(f"{versions}. They work together, but the older one may lack features.")


def _forget_all() -> None:
    for process in list(_running):
        process.forget()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_all)
