"""In: a seed.
Out: synthetic EEG for the demo, and the templates of spike-and-wave. Training adds `tools.simulation`.
"""
