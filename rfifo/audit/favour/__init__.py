"""Finds drivers who were favoured within the rules.

Every draw can be fair while somebody chooses which draws count, or who takes part in them. `draws.py` follows
what becomes of each offer, `contests.py` picks those that were won so, and `wagers.py` tests who won them.
"""
