"""How simulated drivers decide."""
