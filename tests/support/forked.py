"""The `winsor` command, forked from a process that has loaded it: a start costs a tenth of what a fresh one does.

Forking would hide a missing import, so the `server` fixture, the manual's tests and others start the real command.
"""

import multiprocessing
import os
import subprocess

from service.cli.main import app
from tests.support.server import Server

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["tests.support.loaded"])


def _run(arguments, folder, variables, log):
    # It is a daemon so that it ends with the tests, but a daemon may not start a worker.
    multiprocessing.current_process().daemon = False
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(variables)
    with log.open("ab") as file:
        for stream in (1, 2):
            os.dup2(file.fileno(), stream)
    app(arguments, prog_name="winsor")


class ForkedCommand:
    """What the tests use of `subprocess.Popen`. Both streams go to `log`."""

    def __init__(self, arguments, folder, variables, log):
        self._arguments = list(map(str, arguments))
        process = _FORKS.Process(target=_run, args=(self._arguments, folder, variables, log), daemon=True)
        process.start()
        self._process, self.pid, self.terminate, self.kill = process, process.pid, process.terminate, process.kill

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired(self._arguments, timeout)
        return self.poll()


class ForkedServer(Server):
    """For a test that needs a server of its own."""

    def launch(self):
        self.process = ForkedCommand(["serve", "--port", self.port], self.folder, self.environment, self.log)
        return self
