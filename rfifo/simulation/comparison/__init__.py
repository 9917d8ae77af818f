"""Several runs side by side, in words and rounded figures."""
