"""Shortcuts that are fair only in a process that runs no code but ours: the command line's, or a worker's."""

import atexit
import gc
import sys

_is_ours = False


def claim() -> None:
    """Declare that only propbook's code runs in this process, and tune the garbage collector for it."""
    global _is_ours
    _is_ours = True
    # A page layout holds millions of objects, which the collector would keep visiting.
    gc.set_threshold(200_000, 20, 100)
    atexit.register(_skip_last_collection)


def _skip_last_collection() -> None:
    """Spare the process the garbage collection at exit, which takes a while and frees nothing of use.

    It is kept if CoolProp is loaded, which would otherwise print a page of warnings about leaks.
    """
    if _is_ours and "CoolProp" not in sys.modules:
        gc.freeze()


def collect_recent_garbage() -> None:
    """Free what a finished task has left behind, which the collector as `claim` tunes it would keep for long."""
    if _is_ours:
        gc.collect(1)


def share() -> None:
    """Withdraw the claim on this process, since someone else's code, such as a plug-in, is about to run in it."""
    global _is_ours
    _is_ours = False


def is_ours() -> bool:
    """Whether this process has been claimed, and has run only propbook's code since."""
    return _is_ours
