"""Nihon Kohden, Persyst, BrainVision and EEGLAB, through MNE.

MNE reads the samples. It joins pauses, and stops at an unexpected encoding, date or file name, so each
module here reads what MNE leaves out, and shows it a tidy copy of the layout that names no patient.
"""
