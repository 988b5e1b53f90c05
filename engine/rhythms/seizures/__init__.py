"""In: a study's chunks, in order.
Out: one burst for each possible seizure, with its place and its course in words.
"""
