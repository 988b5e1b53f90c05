"""What to draw of an event, decided once for text, pictures and the PDF.

In: a recording and an event. Out: the traces to show, the points to mark on them, and the field on the scalp.
"""
