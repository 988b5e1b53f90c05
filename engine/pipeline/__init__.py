"""In: a `Recording` and `Settings`.
Out: a `Screening`, by way of the stages, the workers and the cache.
"""
