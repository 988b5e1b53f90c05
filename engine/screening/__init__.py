"""In: a study's findings.
Out: the `Screening` that holds them, and answers on waves that the reader doubts or has decided.
"""
