"""In: a study's file, or samples in memory.
Out: a `Recording`, any span of which can be read in µV.
"""
