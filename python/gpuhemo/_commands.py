"""Whole studies and fits, from a file to a result file."""

import json
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from ._errors import GpuHemoError, InputError
from ._process import Message, Process
from ._progress import Progress, reporter
from ._results import Path, read

if TYPE_CHECKING:
    import xarray as xr


def as_overrides(overrides: Mapping[str, object] | None) -> list[str]:
    """PATH=VALUE for each entry. Numbers, flags, lists and dicts are written as JSON, which is YAML too."""

    def plain(value: object) -> object:
        return os.fspath(value) if isinstance(value, os.PathLike) else getattr(value, "tolist", value.__str__)()

    def text(value: object) -> str:
        if isinstance(value, str | os.PathLike):
            return str(os.fspath(value))
        return json.dumps(value, default=plain, ensure_ascii=False)

    return [f"{path}={text(value)}" for path, value in (overrides or {}).items()]


def run(
    path: Path,
    output: Path | None = None,
    overrides: Mapping[str, object] | None = None,
    *,
    members: int | None = None,
    device: str | None = None,
    threads: int | None = None,
    precision: str | None = None,
    report: bool = False,
    force: bool = False,
    waveforms: bool = True,
    progress: Progress = True,
) -> "xr.Dataset":
    """Runs a case or a study as `gpuhemo run` does, and reads its result. After Ctrl-C, the same call resumes.

    Args:
        path: The input.
        output: The result file; by default the input's name with .h5, in the current folder.
        overrides: Values by path, as `--set` takes them.
        members, device, threads, precision, report, force: As the options of the same names.
        waveforms: As in `read`.
        progress: False for no bar, or a function that is given the share that is done and a line of text.

    Raises:
        InputError: The input cannot be used, or the result exists already.
        GpuHemoError: No member could be solved, or the file could not be written.
    """
    options = {"output": output, "members": members, "device": device, "threads": threads, "precision": precision}
    return _solve("run", path, overrides, {**options, "force": force, "report": report}, waveforms, progress)


def fit(
    path: Path,
    output: Path | None = None,
    overrides: Mapping[str, object] | None = None,
    *,
    members: int | None = None,
    device: str | None = None,
    threads: int | None = None,
    precision: str | None = None,
    report: bool = False,
    force: bool = False,
    waveforms: bool = True,
    progress: Progress = True,
) -> "xr.Dataset":
    """Runs a fit as `gpuhemo fit` does, and reads its result. `members` asks for a posterior; the rest is as in `run`.

    A parameter's best value and its 90 % interval are `fit_NAME_value`, `fit_NAME_low` and `fit_NAME_high`.
    """
    options = {"output": output, "members": members, "device": device, "threads": threads, "precision": precision}
    return _solve("fit", path, overrides, {**options, "force": force, "report": report}, waveforms, progress)


def _solve(
    command: str,
    path: Path,
    overrides: Mapping[str, object] | None,
    options: Mapping[str, object],
    waveforms: bool,
    progress: Progress,
) -> "xr.Dataset":
    name = os.fspath(path)
    arguments = [command, os.path.join(os.curdir, name) if name.startswith("-") else name]
    arguments += [word for text in as_overrides(overrides) for word in ("--set", text)]
    for option, value in options.items():
        if value is not None and value is not False:
            arguments += [f"--{option}"] if value is True else as_overrides({f"--{option}": value})
    process = Process()
    try:
        with reporter(progress) as report:

            def receive(message: Message) -> None:
                report(message["share"], message["progress"])

            summary = process.ask({"do": "command", "arguments": arguments}, receive=receive)
    except InputError as fault:
        raise InputError(str(fault).replace("--force", "force=True").replace(" with -o", " with output=")) from None
    finally:
        process.close()
    if summary["failed"] == summary["members"]:
        raise GpuHemoError(f"No member could be solved. The first failed {summary['failures'][0]['message']}")
    return read(summary["result"], waveforms=waveforms)
