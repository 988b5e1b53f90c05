"""In: a `Screening`, and a site's own `Labels` for that study.
Out: what was found, missed and falsely flagged, and figures over many studies.
"""
