"""Shortcuts that are fair only in a process that runs no code but ours: the command line's, or a worker's."""

import atexit
import gc
import sys

_is_ours = False


def claim() -> None:
    global _is_ours
    _is_ours = True
    # A page layout holds millions of objects, which the collector would keep visiting.
    gc.set_threshold(200_000, 20, 100)
    atexit.register(_skip_last_collection)


def _skip_last_collection() -> None:
    """It takes a while and frees nothing of use. But without it CoolProp prints a page of warnings about leaks."""
    if _is_ours and "CoolProp" not in sys.modules:
        gc.freeze()


def share() -> None:
    """Someone else's code is about to run here."""
    global _is_ours
    _is_ours = False


def is_ours() -> bool:
    return _is_ours
