"""Errors that a user can act on. Each message names the cause and the remedy."""


class SecondReadError(Exception):
    """Something could not be done. The message is fit to show as it is."""


class RecordingError(SecondReadError):
    """A file cannot be read or screened."""


class StudyChanged(RecordingError):
    """The file no longer holds what it held when it was opened."""


class ModelError(SecondReadError):
    """A trained model cannot be read, or does not fit this version."""


class StoreError(SecondReadError):
    """The reader's decisions cannot be read or saved."""


class ExportError(SecondReadError):
    """An output file cannot be written."""


class SettingsError(SecondReadError, ValueError):
    """A setting, time or channel given by the user is not usable."""


class Cancelled(SecondReadError):
    """The caller stopped the screening."""
