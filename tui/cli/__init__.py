"""The command line. Each command's module is imported only when it runs, so that --help answers at once."""

import os
import resource
import sys
from collections.abc import Sequence
from importlib import import_module

from engine.errors import SecondReadError, SettingsError
from tui.cli.arguments import parse_arguments
from tui.cli.console import Console, Exit
from tui.cli.stopping import stoppable
from tui.failure import explain_failure

_APP_ADDRESS_SPACE_MB = 512
"""With less, the numerical libraries fail as they load, or try again for ever."""


def _check_memory_limit() -> None:
    if 0 <= (limit_mb := resource.getrlimit(resource.RLIMIT_AS)[0] >> 20) < _APP_ADDRESS_SPACE_MB:
        raise SecondReadError(
            f"This login may use {limit_mb} MB of memory, and the app needs {_APP_ADDRESS_SPACE_MB}; "
            "raise `ulimit -v`."
        )


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    # Screening has its own workers; a second pool inside numpy would only contend with them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    command, arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
    console = Console(ascii_only=arguments.ascii)
    try:
        if command in ("review", "demo") and os.isatty(1):
            _check_memory_limit()
        with stoppable():
            return int(import_module(f"tui.cli.{command}").run(arguments, console))
    except KeyboardInterrupt:
        console.message("Stopped. What was finished is kept.")
        return Exit.INTERRUPTED
    except BrokenPipeError:
        return Exit.PIPE_CLOSED
    except Exception as error:
        console.error(explain_failure(error))
        return Exit.WRONG_CALL if isinstance(error, SettingsError) else Exit.REFUSED
