"""Results as xarray and pandas."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._process import Message, Process

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

Path = str | os.PathLike[str]

PLACES = ("probe", "pair", "compartment", "link", "chamber")


def variable_names(datasets: Iterable[Message]) -> dict[str, str]:
    """The name of each dataset by its path: the last part for a metric or a parameter, else all parts with "_".

    A parameter that is named like something else, such as flow, keeps its group: parameters_flow.
    """
    listed = sorted(datasets, key=lambda dataset: dataset["path"].startswith("parameters/"))
    taken = {"parameter", "sample", *PLACES, *(axis.replace("/", "_") for each in listed for axis in each["axes"])}
    names = {}
    for path in (dataset["path"] for dataset in listed):
        group, _, rest = path.partition("/")
        name = rest if group in ("metrics", "pairs", "parameters") else path.replace("/", "_")
        while name in taken or (group == "parameters" and name in ("time", "pressure", "flow", "area")):
            name = f"{group}_{name}"
        taken.add(name)
        names[path] = name
    return names


def to_dataset(datasets: list[Message], arrays: Mapping[str, NDArray[Any]], facts: Message) -> "xr.Dataset":
    """Names the arrays and their axes. `facts` has the names of the probes and of the other places."""
    import xarray as xr  # It takes a second to import, which a caller of evaluate need not pay.

    names = variable_names(datasets)
    variables = {
        names[each["path"]]: (
            [axis.replace("/", "_") for axis in each["axes"]],
            arrays[each["path"]],
            {"units": each["units"], "dataset": each["path"]},
        )
        for each in datasets
    }
    result = xr.Dataset(variables, attrs=facts.get("attributes"))
    first = facts.get("first_member", 0)
    labels = {place: facts[f"{place}s"] for place in (*PLACES, "parameter") if place in result.dims}
    if "levels_value" in result:
        labels["levels_level"] = result["levels_value"].values
    return result.assign_coords({"member": np.arange(first, first + result.sizes["member"]), **labels})


def read(path: Path, *, waveforms: bool = True) -> "xr.Dataset":
    """Reads a result of any release into memory, and checks its checksums.

    Without `waveforms`, each member's waves are left out, which are most of a large study. Their statistics stay.
    """
    process = Process()
    datasets: list[Message] = []
    arrays: dict[str, NDArray[Any]] = {}

    def receive(part: Message) -> None:
        if part["path"] not in arrays:
            datasets.append(part)
            arrays[part["path"]] = np.empty(part["shape"], part.get("type", object))
        rest = np.atleast_1d(arrays[part["path"]])[part["first"] :].reshape(-1)
        if "texts" in part:
            rest[: len(part["texts"])] = part["texts"]
        else:
            process.read_into(rest.data.cast("B")[: part["bytes"]])

    try:
        facts = process.ask({"do": "read", "path": os.fspath(path), "waveforms": bool(waveforms)}, receive=receive)
    finally:
        process.close()
    return to_dataset(datasets, arrays, facts)


def table(result: "Path | xr.Dataset") -> "pd.DataFrame":
    """A row for each member, with its status, its parameters and its metrics.

    The columns have two levels, so `frame["systolic_pressure"]` has a column for each probe.
    """
    import pandas as pd

    dataset = read(result, waveforms=False) if isinstance(result, str | os.PathLike) else result
    columns = {}
    for name, variable in dataset.data_vars.items():
        if variable.dims == ("member",):
            columns[name, ""] = variable.values
        elif variable.dims[:1] == ("member",) and variable.ndim == 2 and variable.dims[1] in PLACES:
            for place, values in zip(variable[variable.dims[1]].values, variable.values.T, strict=True):
                columns[name, str(place)] = values
    order = sorted(columns, key=lambda column: column[1] != "")
    return pd.DataFrame({column: columns[column] for column in order}, index=dataset.indexes["member"])
