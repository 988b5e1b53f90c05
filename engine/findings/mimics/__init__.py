"""In: measured waves, and the state at each.
Out: what each wave is if it is no discharge, and the sentence that says why.
"""
