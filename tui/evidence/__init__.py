"""Why a wave got its verdict, and what the reader said of it.

In: an event and its decision. Out: lines of text, brief or in full.
"""
