"""In: a seed.
Out: the synthetic waves that only training, benchmarks and tests use.
"""
