"""How an action tells the reader that it did not do as asked."""


class Declined(Exception):
    """An action does not apply just now. The message says why."""
