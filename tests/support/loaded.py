"""What the process that `forked.py` forks from has loaded."""

import gc
from importlib import import_module

from service.processes import collect_garbage_seldom

collect_garbage_seldom()
for module in ("api.server", "sqlalchemy.dialects.postgresql.psycopg", "psycopg", "tests.support.forked"):
    import_module(module)
import_module("service.startup.warm_up").warm_up()
gc.freeze()
