"""A module for each command, with its flags. `serve` also holds `token`."""
