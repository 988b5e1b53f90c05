"""In: events and findings.
Out: the sentences that the screen, the PDF and the terminal share.
"""
