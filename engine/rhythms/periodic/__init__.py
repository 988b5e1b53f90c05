"""In: one `Chunk` at a time, searched page by page for like waves at like intervals.
Out: the peak of each cycle, and the study's runs of periodic discharges as ACNS 2021 defines them.
"""
