"""In: an event, or a `Screening` with the reader's `Review`.
Out: the sentences that the screen, the PDF and the terminal share.
"""
