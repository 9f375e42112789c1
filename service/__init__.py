"""The application: schemas, use cases, store, jobs, files, plots and the `winsor` command."""

from importlib.metadata import version

VERSION = version("winsor")
