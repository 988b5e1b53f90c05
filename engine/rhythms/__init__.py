"""In: one `Chunk` at a time.
Out: the lasting patterns that they add up to: spike-and-wave, periodic discharges, seizures and states.
"""
