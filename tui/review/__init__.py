"""The review screen, which sets the list, the traces and the evidence around one reading.

In: a screening, and the reader's keys and clicks. Out: decisions in the store.
"""
