"""Decides which column holds each of a trip's fields."""
