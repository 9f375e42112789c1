"""What the operator's commands share: their settings, their store, and errors without a traceback."""

import getpass
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from pydantic import ValidationError

from service.environment import load_settings
from service.errors import ServiceError

if TYPE_CHECKING:
    from service.store.database import Database


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise SystemExit(
            "\n".join(f"WINSOR_{str(each['loc'][0]).upper()}: {each['msg']}" for each in error.errors())
        ) from None
    except (ServiceError, ValueError, OSError) as error:
        raise SystemExit(f"{error} ({error.__cause__})" if error.__cause__ else str(error)) from None


@contextmanager
def opened_store() -> Iterator["Database"]:
    """Changes are logged under the name of whoever runs the command."""
    from service.store.changes import Author, acting_as
    from service.store.database import Database

    with plain_errors(), acting_as(Author(f"{_user()} (command)")):
        yield Database(load_settings().database_url.get_secret_value())


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        # A container may run as a user who has no name.
        return f"user {os.getuid()}"
