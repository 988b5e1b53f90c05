"""In: one `Chunk` at a time, of which a few signs are kept for every four seconds.
Out: the study's `States`: awake, drowsy or asleep over time, its spindles and its posterior rhythm.
"""
