"""Nihon Kohden, Persyst, BrainVision and EEGLAB.

MNE reads the samples of Nihon Kohden and EEGLAB. It joins pauses, and stops at an unexpected encoding, date
or file name, so those modules read what it leaves out. Persyst's and BrainVision's samples are a bare array,
read here: MNE ignores BrainVision's DataOffset, and so puts every sample on the wrong channel.
"""
