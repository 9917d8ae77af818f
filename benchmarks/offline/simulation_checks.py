"""What the parts of the simulation benchmark give back."""

# What was measured against which target, and whether it was met.
Check = tuple[str, bool]
