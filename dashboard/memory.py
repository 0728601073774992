"""Keeps a server's memory near what it uses. Left alone, each thread hoards what it once needed."""

import ctypes
import platform
import threading

import pyarrow as pa

_M_ARENA_MAX, _ARENAS = -8, 2  # glibc's number for the setting, and ours
_EVERY = 5.0  # seconds


def share_between_threads() -> None:
    """Call it before the threads start."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, _ARENAS)
        pa.set_memory_pool(pa.system_memory_pool())  # Arrow's own allocator keeps a heap for each thread


def keep_returning(stop: threading.Event) -> None:
    """Hand what has been freed back to the system, until `stop`."""
    while not stop.wait(_EVERY):
        pa.default_memory_pool().release_unused()
