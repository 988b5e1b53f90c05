"""Opening a study: the Load and Screen steps, and what the file holds in words.

In: a path or a recording. Out: a reading to review, or the reason why there is none.
"""
