"""The reader's last word: marking a span, and correcting a kind, a place or a seizure's edges.

In: the reading, and a few keys. Out: one action in the store, which one undo takes back.
"""
