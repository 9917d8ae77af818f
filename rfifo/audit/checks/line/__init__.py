"""Checks on who stands in the line, and on how places are kept, lost and given back."""
