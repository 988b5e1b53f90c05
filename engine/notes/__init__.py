"""In: a study's annotations, or the rows of a table of labels.
Out: what they were understood to say, without their text.
"""
