"""The report's text: a draft from the findings, and the reader's words over it."""
