"""In: a file's bytes.
Out: a `Source`: its signals as stored, with their labels, units and times.
"""
