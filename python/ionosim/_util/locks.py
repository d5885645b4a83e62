"""Locks that a forked child never inherits in the middle of another thread's work."""

import itertools
import os
import threading
import weakref
from contextlib import AbstractContextManager
from typing import Any

_LOCKS: weakref.WeakValueDictionary[int, Any] = weakref.WeakValueDictionary()
_NUMBERS = itertools.count()
_FORKING = threading.local()


def new_lock() -> AbstractContextManager[Any]:
    """Whoever holds it must wait for no other such lock, since a fork takes them all."""
    lock = _LOCKS[next(_NUMBERS)] = threading.RLock()
    return lock


def _take_all() -> None:
    _FORKING.held = [lock for reference in _LOCKS.valuerefs() if (lock := reference())]
    for lock in _FORKING.held:
        lock.acquire()


def _release_all() -> None:
    while _FORKING.held:
        _FORKING.held.pop().release()


os.register_at_fork(before=_take_all, after_in_parent=_release_all, after_in_child=_release_all)
