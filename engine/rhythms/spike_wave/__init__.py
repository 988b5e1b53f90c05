"""In: one `Chunk` at a time, searched for spikes that each have their slow wave, two or more in a row.
Out: bursts of spike-and-wave, regular or not, and their mimics.
"""
