"""Builds the Lua scripts, and calls them."""
