"""Every action of the review, once: the keys, the help and the command palette are all made from this."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Key:
    keys: str
    """Textual's names, separated by commas; empty for an action that is only in the palette."""
    shown: str
    action: str
    title: str


KEY_GROUPS = {
    "Step": (
        Key("n", "n", "step(1)", "Next event"),
        Key("p", "p", "step(-1)", "Previous event"),
        Key("N,tab", "N", "step_group(1)", "Next cluster"),
        Key("P,shift+tab", "P", "step_group(-1)", "Previous cluster"),
        Key("j", "j", "jump_to_undecided", "Next undecided event"),
        Key("r", "r", "look_alike(1)", "Next look-alike of this wave"),
        Key("R", "R", "look_alike(-1)", "Previous look-alike"),
        Key("d", "d", "switch_part", "Mimics, and back"),
        Key("g", "g", "go_to", "Go to a time"),
        Key("A", "A", "annotations", "The file's annotations"),
    ),
    "Decide": (
        Key("y", "y", "decide('epileptiform')", "Epileptiform, or a seizure"),
        Key("w", "w", "decide('wicket')", "Wicket"),
        Key("x", "x", "decide('rejected')", "Reject"),
        Key("s", "s", "decide('unsure')", "Unsure"),
        Key("Y", "Y", "decide_group('epileptiform')", "Whole cluster epileptiform"),
        Key("W", "W", "decide_group('wicket')", "Whole cluster wickets"),
        Key("X", "X", "decide_group('rejected')", "Whole cluster rejected"),
        Key("S", "S", "decide_group('unsure')", "Whole cluster unsure"),
        Key("G", "G", "gallery", "Gallery: sort the cluster"),
        Key("u", "u", "undo", "Undo"),
        Key("t", "t", "note", "Note on this wave"),
    ),
    "Search": (
        Key("c", "c", "cursor", "Cursor: verdict on any wave"),
        Key("a", "a", "add", "Add this wave to the list"),
        Key("l", "l", "learn", "Learn: find more like these"),
        Key("L", "L", "forget", "Forget what was learned"),
        Key("right_square_bracket", "]", "sensitivity(1)", "Higher sensitivity"),
        Key("left_square_bracket", "[", "sensitivity(-1)", "Lower sensitivity"),
    ),
    "Look": (
        Key("space", "Space", "view('PAGE')", "Full page, and back"),
        Key("o", "o", "view('OVERLAY')", "Overlay the cluster, and back"),
        Key("enter", "Enter", "evidence", "All the evidence"),
        Key("m", "m", "montage", "Next montage"),
        Key("plus,equals_sign", "+", "gain(1)", "More gain"),
        Key("minus", "-", "gain(-1)", "Less gain"),
        Key("less_than_sign", "<", "span(-1)", "Time base: fewer seconds"),
        Key("greater_than_sign", ">", "span(1)", "Time base: more seconds"),
        Key("f", "f", "filters", "Filters and notch"),
        Key("k", "k", "ecg", "ECG on or off"),
        Key("v", "v", "pictures", "Pictures or text"),
        Key("0", "0", "reset_view", "Reset gain, seconds, filters"),
    ),
    "Scroll": (
        Key("left", "Left", "sideways(-1)", "Back; cursor: previous wave"),
        Key("right", "Right", "sideways(1)", "Forward; cursor: next wave"),
        Key("up", "Up", "upright(-1)", "Previous; cursor: upper trace"),
        Key("down", "Down", "upright(1)", "Next; cursor: lower trace"),
        Key("pageup,shift+left", "PgUp", "turn_page(-1)", "Previous page"),
        Key("pagedown,shift+right", "PgDn", "turn_page(1)", "Next page"),
        Key("escape", "Esc", "back", "Back to the selected event"),
    ),
    "Study": (
        Key("e", "e", "export", "Export the report"),
        Key("i", "i", "study", "Study details and warnings"),
        Key("b", "b", "age", "Enter the patient's age"),
        Key("O", "O", "app.browse", "Open another study"),
        Key("question_mark,f1", "?", "app.help", "Help"),
        Key("q", "q", "app.quit", "Quit; all is saved"),
        Key("", "", "erase", "Erase this study's decisions"),
    ),
}
KEYS = tuple(key for group in KEY_GROUPS.values() for key in group)
