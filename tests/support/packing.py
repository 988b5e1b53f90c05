import io

from engine.pipeline import packing


def as_cached(value):
    """The value as it comes back from the cache."""
    archive = io.BytesIO()
    packing.save(value, archive)
    archive.seek(0)
    return packing.load(archive)
