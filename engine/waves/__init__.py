"""In: one `Chunk`.
Out: a table of its single waves, each measured and scored by the verifier.
"""
