"""Joins the Lua files into scripts."""
