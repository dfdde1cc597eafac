"""Rows of parameters in, arrays of results out, with the program kept running in between."""

import math
import operator
import os
import threading
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._commands import as_overrides
from ._errors import GpuHemoError, InputError
from ._process import Message, Process
from ._progress import Progress, reporter
from ._results import Path, table, to_dataset, variable_names

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    Rows = ArrayLike | pd.DataFrame | Mapping[str, ArrayLike]

COUNTS = ("status", "cycles", "rerun_with_muscl")


class Outputs(Mapping[str, NDArray[Any]]):
    """What `Model.evaluate` gives: an array for each output, with the members along its first axis.

    `status` is 0 for a member that converged, 1 for one that did not, and 2 for one that failed and is all NaN.
    """

    messages: dict[int, str]
    """For each member whose status is not 0, why."""

    def __init__(self, rows: NDArray[np.float64], facts: Message, messages: dict[int, str]) -> None:
        self._rows, self._facts, self.messages = rows, facts, messages

    def __getitem__(self, name: str) -> NDArray[Any]:
        output = self._facts["by_name"].get(name) or self._facts["by_path"].get(name)
        if output is None:
            raise KeyError(f"There is no output {name!r}. There are: {', '.join(self)}.")
        shape, first = output["shape"][1:], output["offset"]
        values = self._rows[:, first : first + math.prod(shape)].reshape(len(self._rows), *shape)
        return values.astype(int) if output["path"] in COUNTS else values

    def __iter__(self) -> Iterator[str]:
        return iter(self._facts["by_name"])

    def __len__(self) -> int:
        return len(self._facts["by_name"])

    def __repr__(self) -> str:
        return f"<gpuhemo.Outputs of {len(self._rows)} members: {', '.join(self)}>"

    def to_xarray(self) -> "xr.Dataset":
        """The same with named axes, as `read` gives a result."""
        arrays = {output["path"]: self[name] for name, output in self._facts["by_name"].items()}
        return to_dataset(self._facts["outputs"], arrays, self._facts)

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each member, as `table` gives it."""
        return table(self.to_xarray())


class Model:
    """A study's case and parameters, compiled once in a running program. A case or a fit file will do too.

    Args:
        path: The file.
        overrides: Values by path, as `--set` takes them, such as `{"solver.cell_size": "5 mm"}`.
        device: auto, cpu, gpu, cuda[:N] or opencl[:N].
        threads: All cores by default.
        precision: single or double. A study is solved in single precision by default.
        waveforms: Whether outputs hold the waves as well as the metrics. By default they do unless the study
            says `keep: summary`.
        steps, cycles: The same counts for every member, which makes results smooth enough for derivatives.

    Raises:
        InputError: The file cannot be used.
    """

    def __init__(
        self,
        path: Path,
        overrides: Mapping[str, object] | None = None,
        *,
        device: str = "auto",
        threads: int | None = None,
        precision: str | None = None,
        waveforms: bool | None = None,
        steps: int | None = None,
        cycles: int | None = None,
    ) -> None:
        self._opening: Message = {
            "do": "open",
            "path": os.fspath(path),
            "overrides": as_overrides({**(overrides or {}), **({"solver.precision": precision} if precision else {})}),
            "device": str(device),
            "waveforms": None if waveforms is None else bool(waveforms),
        }
        for name, count in (("threads", threads), ("steps", steps), ("cycles", cycles)):
            if count is not None and not 1 <= operator.index(count) < 2**31:
                raise InputError(f"{name} is {count}, and must be a whole number from 1.")
            self._opening[name] = None if count is None else int(count)
        self._folder, self._closed, self._turn = os.getcwd(), False, threading.Lock()
        self._process: Process | None = None
        self._facts: Message = {}
        self._connect()
        free = [parameter for parameter in self._facts["parameters"] if not parameter["derived"]]

        self.parameters: list[str] = [parameter["name"] for parameter in free]
        """The names of the columns that `evaluate` takes. Those that a study derives from others are not among them."""
        self.units: list[str] = [parameter["unit"] for parameter in free]
        """Their SI units."""
        self.bounds: NDArray[np.float64] = np.array([each["range"] for each in free], float).reshape(-1, 2)
        """Their ranges as [parameter, (low, high)]: from end to end, or the middle 99 % of a distribution with none."""
        self.probes: list[str] = list(self._facts["probes"])
        self.pairs: list[str] = list(self._facts["pairs"])
        self.compartments: list[str] = list(self._facts["compartments"])
        self.links: list[str] = list(self._facts["links"])
        self.chambers: list[str] = list(self._facts["chambers"])
        self.notes: list[str] = list(self._facts["notes"])
        """How the input was understood."""

    def evaluate(self, x: "Rows", *, progress: Progress = False) -> Outputs:
        """Solves a member for each row of x[member, parameter], in SI. A member that cannot be run fails alone.

        A single row stands for one member, and the entries of a DataFrame, a Series or a dict are found by name.
        """
        parameters = self._rows(x)
        rows = np.empty((len(parameters), self._facts["width"]))
        with self._turn, reporter(progress) as report:
            process = self._connect()

            def receive(block: Message) -> None:
                process.read_into(rows[block["first"] :].data.cast("B")[: block["bytes"]])
                done = block["first"] + block["bytes"] // rows[0].nbytes
                report(done / len(rows), f"{done:,} of {len(rows):,} members")

            answer = process.ask({"do": "evaluate", "members": len(rows)}, parameters.tobytes(), receive)
        return Outputs(rows, self._facts, {int(member): text for member, text in answer["messages"].items()})

    def count_steps(self, x: "Rows") -> int:
        """The most time steps that any of these members would take in a cycle, as a guide to `steps`."""
        with self._turn:
            return max(int(self._connect().ask({"do": "count_steps"}, row.tobytes())["steps"]) for row in self._rows(x))

    def close(self) -> None:
        """Ends the program. The end of a `with` block does so too, and so does the end of Python."""
        self._closed = True
        if self._process is not None:
            self._process.close()

    def __enter__(self) -> "Model":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<gpuhemo.Model {self._facts['name']!r}: parameters {self.parameters}, {len(self.probes)} probes>"

    def __getstate__(self) -> Message:
        """A copy in another process, as multiprocessing makes, starts a program of its own."""
        return {**self.__dict__, "_process": None, "_turn": None}

    def __setstate__(self, state: Message) -> None:
        self.__dict__.update(state, _turn=threading.Lock())

    def _rows(self, x: "Rows") -> NDArray[np.float64]:
        given: Any = x
        # A DataFrame, a Series and a dict all give their labels by keys().
        labels = list(given.keys()) if hasattr(given, "keys") else []
        if any(isinstance(label, str) for label in labels):
            if missing := [name for name in self.parameters if name not in labels]:
                raise InputError(f"x has no column {missing[0]!r}. It needs {', '.join(self.parameters)}.")
            given = np.column_stack(np.broadcast_arrays(*(given[name] for name in self.parameters)))
        rows = np.atleast_2d(np.asarray(given, np.float64))
        if rows.ndim != 2 or rows.shape[1] != len(self.parameters):
            names = ", ".join(self.parameters) or "this file has no parameters"
            raise InputError(
                f"x has the shape {np.shape(given)}, and needs (members, {len(self.parameters)}): {names}."
            )
        return rows

    def _connect(self) -> Process:
        """The running program. One that Ctrl-C has ended is started again, so a notebook can go on."""
        if self._closed:
            raise GpuHemoError("This model is closed. Make a new one.")
        if self._process is not None and self._process.is_running:
            return self._process
        process = Process(self._folder)
        try:
            facts = process.ask(self._opening)
            if self._facts and any(facts[key] != self._facts[key] for key in facts):
                raise InputError(f"{self._opening['path']} has changed since this model was made. Make a new one.")
        except BaseException:
            process.close()
            raise
        names = variable_names(facts["outputs"])
        facts["by_name"] = {names[output["path"]]: output for output in facts["outputs"]}
        facts["by_path"] = {output["path"]: output for output in facts["outputs"]}
        self._process, self._facts = process, facts
        return process
