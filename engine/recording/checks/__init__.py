"""In: a bounded sample of a file's EEG.
Out: what is wrong with it that its header does not say: idle inputs, swaps, polarity, samples out of step.

Limits were chosen on the test data's training sources; `tools/opening_checks.py` measures them.
"""
