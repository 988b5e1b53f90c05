"""In: a reading.
Out: the whole study on one screen, as trends over its states, seizures and notes, with a cursor.
"""
