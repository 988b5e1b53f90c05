"""In: one `Chunk` at a time.
Out: the bursts and other lasting patterns that they add up to.
"""
