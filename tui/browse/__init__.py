"""The file picker and a folder's worklist.

In: a folder. Out: the study that the reader chose.
"""
