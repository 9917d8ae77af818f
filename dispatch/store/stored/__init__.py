"""The form of what the scripts store: its fields, its states and its formats."""
