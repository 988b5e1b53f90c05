"""What every feature builds on: inked text, grids of cells, panes, dialogs and keys in order.

In: lines of text with a role for each stretch. Out: what Textual shows of them.
"""
