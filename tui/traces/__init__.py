"""The EEG on screen: which stretch is in sight, and how it is drawn.

In: a recording and a place in it. Out: a page of traces, an average or a head map.
"""
