"""What the package raises, and what it warns with."""


class GpuHemoError(Exception):
    """The program could not do what was asked. The text says why, and what to do."""


class InputError(GpuHemoError, ValueError):
    """An input cannot be used. Each line of the text names a file, a line, a key and a remedy."""


class VersionError(GpuHemoError):
    """The program and this package are of releases that do not work together."""


class GpuHemoWarning(UserWarning):
    """Something looks like a mistake, or a result is less accurate than it may seem."""
