"""The private names of Textual that pictures need. Where one has gone, the app draws text."""

from importlib import import_module

_NEEDED = {
    "textual.app.App": "_display _batch_count _driver",
    "textual.screen.Screen": "_compositor _compositor_refresh _layout_required _repaint_required",
    "textual._compositor.Compositor": "_dirty_regions size update_widgets visible_widgets",
    "textual._compositor.CompositorUpdate": "render_segments",
    "textual._compositor.ChopsUpdate": "chops spans",
    "textual._xterm_parser.XTermParser": "feed tick",
    "textual.drivers.linux_driver.LinuxDriver": "_key_thread exit_event fileno run_input_thread",
}


def missing_hooks() -> list[str]:
    missing = []
    for path, names in _NEEDED.items():
        module, _, name = path.rpartition(".")
        try:
            known = _attributes(getattr(import_module(module), name))
        except (ImportError, AttributeError):
            known = set()
        missing += [f"{path}.{name}" for name in names.split() if name not in known]
    return missing


def _attributes(kind: type) -> set[str]:
    """Those of the class, and those that its constructors name."""
    constructors = (getattr(vars(base).get("__init__"), "__code__", None) for base in kind.__mro__)
    return {*dir(kind), *(name for code in constructors if code for name in code.co_names)}
