"""Mishaps for a Dask cluster."""

import os
from pathlib import Path

from distributed import WorkerPlugin


class DieMidJob(WorkerPlugin):
    """Kills the first worker to start so many tasks with a word in their key."""

    def __init__(self, grave, word="", count=3):
        self.grave, self.word, self.left = grave, word, count

    def transition(self, key, start, finish, **_):
        self.left -= finish == "executing" and self.word in str(key)
        if self.left == 0 and not Path(self.grave).exists():
            Path(self.grave).touch()
            os._exit(1)
