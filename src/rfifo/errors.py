"""The error that a person can mend."""


class UserError(Exception):
    """A mistake in a file, flag or setting. The message names the place and the mend."""
