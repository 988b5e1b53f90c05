"""In: a seed.
Out: synthetic EEG, for the demo, the tests and training.
"""
