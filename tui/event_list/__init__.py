"""The events that the reader works through: their groups, their order, the list and the timeline.

In: a screening and the decisions so far. Out: the place in the list, and lines that show it.
"""
