"""A failure in one sentence, without a traceback that could hold a patient's data."""

import re
import sys

from engine.errors import SecondReadError

_AT_A_LIMIT = re.compile(
    "start new thread|thread before it is started|failed to map|cannot map|allocate lock"
)


def explain_failure(error: Exception) -> str:
    """One sentence for any failure. With PYTHONDEVMODE=1, a fault of the product shows its traceback."""
    if isinstance(error, SecondReadError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The machine ran out of memory. Try again with --jobs 1."
    if sys.flags.dev_mode:
        raise error
    if isinstance(error, ImportError | RuntimeError | OSError) and _AT_A_LIMIT.search(str(error)):
        return "The memory or the threads that this login may use ran out; raise `ulimit -v` or `ulimit -u`."
    if isinstance(error, OSError):
        return f"The system refused an operation: {error}."
    return (
        f"SecondRead failed unexpectedly ({type(error).__name__}: {error}). "
        "Please report it; PYTHONDEVMODE=1 shows the details."
    )
