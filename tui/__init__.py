"""The command line, and the terminal app with one package for each feature.

In: arguments, keys and clicks. Out: what the terminal shows.
"""
