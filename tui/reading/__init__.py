"""One reader at work on one study, whichever screen shows it.

In: a screening, and what the reader asks for. Out: decisions in the store, and a line on how it went.
"""
