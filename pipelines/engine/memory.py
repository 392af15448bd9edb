"""Give freed memory back to the system."""

import ctypes
import sys

import pyarrow as pa

LARGE = 500_000
"""The number of rows from which that is worth the time."""


def release_unused() -> None:
    """Return the memory that the allocators hold unused to the system.

    Arrow and the GNU C library would each keep the peak of a large task for good.
    """
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux":
        library = ctypes.CDLL(None)
        if hasattr(library, "malloc_trim"):
            library.malloc_trim(0)
