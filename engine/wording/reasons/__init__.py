"""In: what was measured and summed for a wave or a burst.
Out: why it got its verdict, in short sentences.
"""
