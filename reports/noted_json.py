"""The JSON of what was noted. It never holds a note's text."""

from engine.events import Event
from engine.notes.noted import Note
from engine.notes.vocabulary import Topic
from engine.screening.noted import Noted, PhoticResponse
from engine.screening.responses import is_posterior
from reports.json_values import Json, seconds


def noted_json(noted: Noted) -> Json:
    opinions = {id(opinion.mark): opinion for opinion in noted.opinions}
    around = {id(event.note): event.flagged for event in noted.patient_events}

    def entry(note: Note) -> Json:
        opinion = opinions.get(id(note))
        found: Json = {
            "as": note.topic.value,
            "time_s": seconds(note.time_s),
            "duration_s": seconds(note.duration_s),
            "verdict": opinion and opinion.verdict and opinion.verdict.value,
            "by": "detector" if note.by_detector else "person",
            "doubted": note.doubted,
            "assumed_length": note.assumed_length,
        }
        if opinion:
            found["judged"] = opinion.event and _pointer(opinion.event)
        if id(note) in around:
            found["flagged"] = [_pointer(event) for event in around[id(note)]]
        return found | {"rate_hz": note.rate_hz} if note.topic is Topic.PHOTIC else found

    people = [opinion for opinion in noted.opinions if not opinion.mark.by_detector]
    return {
        "noted": [entry(note) for note in noted.notes],
        "noted_marks": {
            "agreed": sum(opinion.agrees for opinion in people),
            "disagreed": sum(opinion.disagrees for opinion in people),
            "not_judged": noted.unjudged_marks,
            "unmarked_flags": noted.unmarked_flags if people else None,
        },
        "photoparoxysmal": [_response(response) for response in noted.photic_responses],
        "eye_opening": noted.eye_opening and noted.eye_opening.reactivity.value,
    }


def _pointer(event: Event) -> Json:
    return {"time_s": seconds(event.time_s), "channel": event.channel, "pattern": event.pattern}


def _response(response: PhoticResponse) -> Json:
    return {
        "time_s": seconds(response.event.time_s),
        "rate_hz": response.train.rate_hz,
        "place": response.place.name,
        "posterior": is_posterior(response.place),
        "outlasts": response.outlasts,
    }
