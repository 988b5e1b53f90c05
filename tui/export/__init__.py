"""The Report step.

In: a screening and its decisions. Out: a report's file, and how to fetch it.
"""
