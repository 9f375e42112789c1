"""`winsor health` follows the worker itself, and not just its broker."""

import os
import time

from typer.testing import CliRunner

from service.cli.main import app
from tests.support.forked import ForkedCommand
from tests.support.server import environment, wait_until


def test_a_worker_is_healthy_only_while_it_listens(redis, context, tmp_path):
    def is_healthy():
        return CliRunner().invoke(app, ["health", "--worker-file", str(file)]).exit_code == 0

    file, long_ago = tmp_path / "worker", (time.time() - 60,) * 2
    variables = environment(broker_url=redis.url, database_url=context.settings.database_url.get_secret_value())
    assert not is_healthy()
    worker = ForkedCommand(["worker", "--processes", 1, "--worker-file", file], tmp_path, variables, tmp_path / "log")
    try:
        wait_until(is_healthy)
        redis.stop()
        wait_until(lambda: not is_healthy(), 20)
        redis.start()
        wait_until(is_healthy, 40)
        os.utime(file, long_ago)
        wait_until(is_healthy, 20)
    finally:
        worker.terminate()
    assert worker.wait(40) == 0 and not is_healthy()
    # As a worker that is killed or frozen leaves it.
    file.touch()
    os.utime(file, long_ago)
    assert not is_healthy()
