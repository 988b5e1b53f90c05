"""In: a whole study's waves and bursts.
Out: verdicts with their causes, gathered into foci.
"""
