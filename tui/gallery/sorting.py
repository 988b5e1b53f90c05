"""A reader sorting one cluster: which members are in sight, which are struck out, and what a key decides."""

from collections import Counter

from engine.events import Event
from engine.review.decisions import Choice, Chosen
from tui.event_list.groups import CLOSEST_CALLS, Group, Key, key_of
from tui.reading.deciding import decide_each, refuse_marks
from tui.reading.reading import Reading
from tui.widgets.declined import Declined


class Sorting:
    """The member in hand is the review's selected event, so leaving the gallery shows it in full."""

    def __init__(self, reading: Reading) -> None:
        if reading.queue.group is None:
            raise Declined("No cluster is selected. d shows the mimics, ] weaker candidates.")
        self.reading = reading
        self.per_screen = 1
        self.struck: set[Key] = set()
        reading.select(reading.queue.at)

    @property
    def group(self) -> Group | None:
        """None once an undo has emptied the list."""
        return self.reading.queue.group

    @property
    def of_closest_calls(self) -> bool:
        return self.group is not None and self.group.title == CLOSEST_CALLS

    @property
    def members(self) -> range:
        """Places in the list, like `screenful`."""
        number = self.reading.queue.group_number
        return range(0) if number is None else self.reading.queue.members(number)

    @property
    def screenful(self) -> range:
        first = ((self.reading.queue.at or 0) - self.members.start) // self.per_screen * self.per_screen
        return self.members[first : first + self.per_screen]

    @property
    def in_sight(self) -> list[Event]:
        return [self.reading.queue.events[place] for place in self.screenful]

    def move(self, by: int) -> None:
        if (at := self.reading.queue.at) is not None:
            self.reading.select(min(max(at + by, self.members[0]), self.members[-1]))

    def strike(self) -> None:
        """Nothing is stored until the screenful is decided."""
        if event := self.reading.queue.current:
            self.struck ^= {key_of(event)}

    def decide(self, choice: Choice) -> str:
        """Confirming the rest rejects those struck out. What is no wicket or artifact may be a discharge, so
        after any other choice they are left as they were, to be seen one by one.
        """
        reading, events = self.reading, self.in_sight
        if not events or not all(event in reading.shown for event in events):
            raise Declined("These waves were not on screen yet, and nothing was saved. Press the key again.")
        refuse_marks(events)
        if any(event.possible_seizure for event in events):
            raise Declined("A possible seizure is judged on its whole course. Enter shows it.")
        if any(event.finding_kind.of_background for event in events):
            raise Declined("These are examples of one finding, which is decided whole. Enter shows it.")
        if self.of_closest_calls and choice is Choice.EPILEPTIFORM:
            raise Declined("These are no cluster, so each is confirmed on its own. Enter opens one.")
        struck = [event for event in events if key_of(event) in self.struck]
        chosen = [Chosen(e, choice) for e in events if key_of(e) not in self.struck and self._open(e)]
        if choice is Choice.EPILEPTIFORM:
            chosen += [Chosen(event, Choice.REJECTED) for event in struck]
        if not chosen:
            return f"These keep the decisions that they have. {self._turn()}".strip()
        decide_each(reading, chosen)
        self.struck -= set(map(key_of, struck))
        counts = Counter(one.choice for one in chosen)
        saved = "Saved " + " and ".join(f"{count} as {choice}" for choice, count in counts.items()) + "."
        return f"{saved} {self._turn()}".strip()

    def _open(self, event: Event) -> bool:
        """A choice made on a wave that was shown is kept; one made unseen is now made properly."""
        decision = self.reading.review.decision_on(event)
        return decision is None or decision.choice is None or decision.unseen

    def _turn(self) -> str:
        if (following := self.screenful.stop) in self.members:
            self.reading.select(following)
            return ""
        waiting = len(self.reading.queue.undecided(self.members))
        return (
            f"{waiting:,} undecided; j finds them." if waiting else "This cluster is done; N shows the next."
        )
