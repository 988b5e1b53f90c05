"""The report's text in one reader's hands. What it holds is what they see, whatever a colleague stores."""

from dataclasses import replace

from engine.review.decisions import Review
from engine.review.passages import Passage, Section
from engine.review.store import ReviewStore
from engine.screening.result import Screening
from engine.wording.report.disagreements import disagreement
from engine.wording.report.sections import joined, parted
from engine.wording.report.text import ReportText, report_text


class Editing:
    """A method that saves raises what the store does. The text is still held, for the next try."""

    def __init__(self, screening: Screening, store: ReviewStore) -> None:
        self.screening, self.store = screening, store
        self._unsaved: set[Section] = set()
        self._order_unsaved = False
        self.take_in()

    def take_in(self) -> None:
        """Hold what is stored now: of two versions, the one that was typed here."""
        review = self.store.review
        own_last = sorted(review.passages, key=lambda passage: passage.number in self.store.typed_here)
        self._held = {section: Passage(section, "") for section in Section} | {p.section: p for p in own_last}
        self._seen = {section: [held.number] for section, held in self._held.items()}
        self._order = review.order
        self._text = report_text(self.screening, self.review)

    @property
    def review(self) -> Review:
        """The stored one, with the text that is held here in force."""
        held = [p for p in self._held.values() if p.number or p.edited or self.rivals(p.section)]
        rivals = (rival for section in Section for rival in self.rivals(section))
        return replace(self.store.review, passages=(*rivals, *held), order=self._order)

    @property
    def text(self) -> ReportText:
        return replace(self._text, review=self.review)

    def rivals(self, section: Section) -> list[Passage]:
        """What another terminal typed there, unseen from here."""
        held, seen = self._held[section], self._seen[section]
        others = (p for p in self.store.review.versions(section) if p.number not in seen)
        return [p for p in others if (p.edited or held.edited) and p.text != held.text]

    def typed(self, section: Section) -> Passage | None:
        return self._held[section] if self._held[section].edited else None

    @property
    def sections(self) -> dict[Section, str]:
        """As the editor shows them, with the words that await confirming."""
        waiting = {p.section: p.text for p in self._held.values() if p.unconfirmed and p.text}
        return self.text.sections | waiting

    @property
    def body(self) -> str:
        return joined(self.sections)

    def save_body(self, body: str) -> None:
        shown, typed = self.sections, parted(body)
        for section in shown.keys() | typed.keys():
            if (text := typed.get(section, "")) != shown.get(section, ""):
                self._hold(section, text)
        if list(typed) != list(shown):
            self._order, self._order_unsaved = tuple(typed), True
        self._store()

    def save(self, section: Section, text: str | None) -> None:
        """None leaves the section to the draft again."""
        self._hold(section, self._text.draft[section] if text is None else text)
        self._store()

    def settle(self, section: Section, text: str | None) -> None:
        """The reader has seen the findings and every version, and this is their word."""
        draft = self._text.draft[section]
        self._seen[section] += [rival.number for rival in self.rivals(section)]
        self._held[section] = Passage(section, draft if text is None else text, draft)
        self._unsaved.add(section)
        self._store()

    def keep_own(self) -> None:
        """What is printed from here stays stored, though another terminal has replaced it since."""
        stored = {passage.number for passage in self.store.review.passages}
        replaced = (
            p for p in self._held.values() if p.edited and not p.unconfirmed and p.number not in stored
        )
        self._unsaved |= {passage.section for passage in replaced if self.rivals(passage.section)}
        self._store()

    def _hold(self, section: Section, text: str) -> None:
        held, draft = self._held[section], self._text.draft[section]
        passage = Passage(section, text, held.draft if held.edited else draft)
        # Mending a comma must not put away the notice that another sentence no longer agrees.
        self._held[section] = (
            passage if text != draft and disagreement(passage, draft) else replace(passage, draft=draft)
        )
        self._unsaved.add(section)
        if text and section not in self._order:
            self._order, self._order_unsaved = (*self._order, section), True

    def _store(self) -> None:
        if not self._unsaved and not self._order_unsaved:
            return
        passages = [self._held[section] for section in Section if section in self._unsaved]
        number = self.store.set_text(passages, self._seen, self._order if self._order_unsaved else None)
        for passage in passages:
            self._held[passage.section], self._seen[passage.section] = (
                replace(passage, number=number),
                [number],
            )
        self._unsaved, self._order_unsaved = set(), False
