"""One entry of the glossary."""

from typing import NamedTuple

# Stands for the request's own salinity unit.
SALINITY = "salinity"


class Term(NamedTuple):
    """`words` are as they would stand in the middle of a sentence. `label` is for a form where those will not do."""

    words: str
    unit: str = ""
    label: str = ""
    help: str = ""
