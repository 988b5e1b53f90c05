"""In: a `Source`.
Out: electrode potentials in µV, with labels, references and scale worked out.
"""
