"""Shortcuts that are fair only in a process that runs no code but ours: the command line's, or a worker's."""

import atexit
import gc

_is_ours = False


def claim() -> None:
    global _is_ours
    _is_ours = True
    # A page layout holds millions of objects, which the collector would keep visiting.
    gc.set_threshold(200_000, 20, 100)
    atexit.register(gc.freeze)


def share() -> None:
    """Someone else's code is about to run here."""
    global _is_ours
    _is_ours = False


def is_ours() -> bool:
    return _is_ours
