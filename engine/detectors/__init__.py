"""In: arrays of EEG, or a wave's measures.
Out: what one published method makes of them; a file per paper.
"""
