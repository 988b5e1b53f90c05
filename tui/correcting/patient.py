"""Typing the patient's name and identifier."""

from collections.abc import Callable

from textual.app import ComposeResult
from textual.content import Content
from textual.widgets import Input, Static

from engine.errors import SecondReadError
from engine.review.patient import differing
from engine.text import plain
from tui.reading.reading import Reading
from tui.widgets.declined import Declined
from tui.widgets.dialogs import Dialog, line_input


class PatientDialog(Dialog):
    HINT = "Enter next field, then accepts · Esc cancels"

    def __init__(self, reading: Reading, act: Callable[[Callable[[], object]], object]) -> None:
        super().__init__("Patient")
        self._reading, self._act = reading, act
        self._name_input = line_input(reading.review.patient_name)
        self._identifier_input = line_input(reading.review.patient_identifier)

    def contents(self) -> ComposeResult:
        patient = self._reading.recording.patient
        yield Static("For the report, which says that you typed them. They are stored with your decisions.")
        for label, own, field in (
            ("Name", patient.name, self._name_input),
            ("Identifier", patient.identifier, self._identifier_input),
        ):
            yield Static(Content(f"{label} (the file has {plain(own[:60]) or 'none'})"), classes="hint field")
            yield field

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if event.input is self._name_input:
            self._identifier_input.focus()
            return
        name, identifier = (
            plain(field.value).strip() for field in (self._name_input, self._identifier_input)
        )
        try:
            self._reading.store.set_patient(name, identifier)
        except SecondReadError as error:
            self.complain(error)
        else:
            self.action_close()
            self._act(self._outcome)

    def _outcome(self) -> str:
        if what := differing(self._reading.recording.patient, self._reading.review):
            raise Declined(f"Saved, but the file has another {' and '.join(what)}. Both are printed.")
        return "Name and identifier saved."
