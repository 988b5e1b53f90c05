"""In: a corpus of real EEG.
Out: the networks that judge periodic discharges and spike-and-wave, and their figures on people left out.
"""
