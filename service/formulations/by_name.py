"""Find a formulation's chemicals by the names that a caller uses."""

from service.errors import InvalidInput, suggestions
from service.formulations.schema import Formulation
from service.store.documents import name_key


def chemical_index(name: str, formulation: Formulation, field: str) -> int:
    names = [chemical.name for chemical in formulation.chemicals]
    if name_key(name) not in (keys := list(map(name_key, names))):
        raise InvalidInput(f"The formulation has no chemical {name!r}.{suggestions(name, names)}", field, name)
    return keys.index(name_key(name))
