"""In: a chunk's candidates.
Out: the odds that each is a discharge, a wicket or a wave of normal sleep, from the wave alone.
"""
