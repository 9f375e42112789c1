"""A file that a Celery worker keeps fresh while it listens to its broker. `winsor health --worker-file` reads it."""

from pathlib import Path
from typing import Any

from celery import bootsteps

INTERVAL_S = 2.0


def keep_fresh(app: Any, file: Path) -> None:
    # Now, so that a folder that cannot be written stops the start.
    file.touch()
    file.unlink()

    class SignOfLife(bootsteps.StartStopStep):  # type: ignore[misc]
        """The timer runs on the loop that takes jobs, and Celery stops this step while the broker is lost."""

        requires = ("celery.worker.consumer.tasks:Tasks",)
        timer: Any = None

        def start(self, consumer: Any) -> None:
            file.touch()
            self.timer = consumer.timer.call_repeatedly(INTERVAL_S, file.touch)

        def stop(self, consumer: Any) -> None:
            if self.timer:
                self.timer.cancel()
            file.unlink(missing_ok=True)

        shutdown = stop

    app.steps["consumer"].add(SignOfLife)
