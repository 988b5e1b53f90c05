"""Make Ctrl-C, a dropped SSH link and `kill` all stop a command, as a KeyboardInterrupt."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_AGAIN_S = 0.02


@contextmanager
def stoppable() -> Iterator[None]:
    usual_hook = sys.unraisablehook

    def interrupt_again(lost: "sys.UnraisableHookArgs") -> None:
        """Python drops an interrupt that falls in a finalizer, as when the last study's file is closed."""
        if lost.exc_type is not KeyboardInterrupt:
            usual_hook(lost)
            return
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, _AGAIN_S)

    # Under nohup, SIGHUP stays ignored.
    endings = [s for s in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(s) is signal.SIG_DFL]
    for ending in endings:
        signal.signal(ending, signal.default_int_handler)
    sys.unraisablehook = interrupt_again
    try:
        yield
    finally:
        sys.unraisablehook = usual_hook
        for ending in endings:
            signal.signal(ending, signal.SIG_DFL)
        if signal.getsignal(signal.SIGALRM) is signal.default_int_handler:
            signal.setitimer(signal.ITIMER_REAL, 0)
