"""Reads the text of a cell as a time, an amount, a duration or a name."""
