"""Where our processes start. It is here since no user's package is likely to be called `cgstream`."""

import gc
import os
import signal
import threading
import time
from importlib import import_module

from cgstream.commandline.siblings import import_siblings

_POLL_SECONDS = 0.5
_ALLOCATIONS_PER_COLLECTION = 100_000  # at Python's 700, cached tokens are walked again and again


def cgharvest() -> None:
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    _launch("pipelines.cli")


def enrich_cohorts() -> None:
    _launch("enrich.cli")


def eval_cg() -> None:
    _launch("cgeval.cli")


def start_worker(parent: int) -> None:
    """Make a worker process end when the run is killed. Ctrl-C is left to the run."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_POLL_SECONDS)
        os.kill(os.getpid(), signal.SIGTERM)

    import_siblings()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _launch(module: str) -> None:
    import_siblings()
    try:
        import_module(module).main()
    finally:
        gc.freeze()  # or Python would search all objects for cycles several times on its way out
