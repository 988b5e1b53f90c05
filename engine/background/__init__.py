"""In: each chunk's spectra; then the study's states and the patient's age.
Out: slowing, rhythmic delta, asymmetry, low voltage and suppression, and what could not be judged.
"""
