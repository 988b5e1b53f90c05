"""Train and validate the seizure model: `python -m tools.seizures.train CORPUS`."""
