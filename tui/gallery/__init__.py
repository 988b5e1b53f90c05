"""A cluster's members side by side, a screenful at a time.

In: the review, at one of its clusters. Out: a decision on each member that the reader was shown.
"""
