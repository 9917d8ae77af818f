"""How a plan checks itself against what riders and drivers do."""
