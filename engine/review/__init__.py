"""In: what a reader decides.
Out: a `Review` of the study, kept in SQLite.
"""
