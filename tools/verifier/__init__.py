"""In: a corpus of real EEG, and the engine's simulation.
Out: the verifier's networks, and the numbers that turn their odds into verdicts.
"""
