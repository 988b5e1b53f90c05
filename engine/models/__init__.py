"""In: named inputs.
Out: what the trained models make of them. `tools` makes the files here; see docs/training.md.
"""
