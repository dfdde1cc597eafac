"""Drives the GpuHemo solver of 1D blood flow. All values are in SI; divide by MMHG or ML for clinical units."""

from ._commands import fit, run
from ._errors import GpuHemoError, GpuHemoWarning, InputError, VersionError
from ._model import Model, Outputs
from ._results import read, table
from ._version import VERSION as __version__

MMHG = 133.322387415
"""One mmHg in Pa."""

ML = 1e-6
"""One ml in m³."""

__all__ = [
    "ML",
    "MMHG",
    "GpuHemoError",
    "GpuHemoWarning",
    "InputError",
    "Model",
    "Outputs",
    "VersionError",
    "__version__",
    "fit",
    "read",
    "run",
    "table",
]
