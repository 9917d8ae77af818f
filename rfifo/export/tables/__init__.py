"""The tables, each of which turns the record into rows."""
