"""In: a span of a `Recording`.
Out: a `Chunk` made ready: filtered, graded, re-referenced, and split into bands.
"""
