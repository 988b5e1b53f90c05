"""Pictures in the terminal, by Sixel or kitty's protocol.

In: panes that can paint themselves. Out: the bytes that show those pictures, and that take them away again.
"""
