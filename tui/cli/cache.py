"""`secondread cache`: show or clear the stored screening results."""

from argparse import Namespace

from engine.home import cache_folder
from engine.pipeline.cache import cache_size_bytes, clear_cache
from tui.cli.console import Console, Exit


def run(arguments: Namespace, console: Console) -> Exit:
    if arguments.action == "clear":
        console.line(f"Cleared {clear_cache() / 1e6:.1f} MB of screening results. Decisions are kept.")
    else:
        console.line(f"{cache_size_bytes() / 1e6:.1f} MB of screening results in {cache_folder()}")
    return Exit.DONE
