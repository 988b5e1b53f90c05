"""What a file may hold. Each limit lies well above clinical use and is checked before memory is set aside."""

from engine.errors import RecordingError

MAX_SIGNALS = 1024
MAX_RATE_HZ = 32_768
MAX_DAYS = 31
MAX_SPAN_S = MAX_DAYS * 86_400
MAX_RECORDS = 30_000_000
MAX_PAUSES = 100_000
MAX_STEP, MAX_VALUE = 1e6, 1e10
"""In a file's own unit. Larger values are corrupt, and their squares would overflow."""
MAX_ANNOTATION_RECORD_BYTES = 16 << 20
MAX_ANNOTATIONS = 200_000
MAX_ANNOTATION_CHARACTERS = 1000

SHORTER_PARTS = "Export the study in shorter parts."
TOO_MANY_ANNOTATIONS = f"Only the first {MAX_ANNOTATIONS:,} of the file's annotations are shown."
EXPORT_AGAIN = "Export the study again as EDF+."


def check_span(span_s: float) -> None:
    if span_s > MAX_SPAN_S:
        raise RecordingError(
            f"The recording spans {span_s / 86_400:.4g} days, and the limit is {MAX_DAYS}. {SHORTER_PARTS}"
        )


def check_record_count(count: int) -> None:
    if count > MAX_RECORDS:
        raise RecordingError(
            f"The file has {count:,} records, and the limit is {MAX_RECORDS:,}. {SHORTER_PARTS}"
        )


def check_pause_count(count: int) -> None:
    if count > MAX_PAUSES:
        raise RecordingError(
            f"The recording has {count:,} pauses, and the limit is {MAX_PAUSES:,}. {SHORTER_PARTS}"
        )


def check_signal_count(count: int) -> None:
    if count > MAX_SIGNALS:
        raise RecordingError(
            f"The header lists {count:,} signals, and the limit is {MAX_SIGNALS:,}. "
            "Export the study again with the scalp electrodes alone."
        )
