"""Other people's text, made safe for a terminal."""

_MOST_CHARACTERS = 500


def printable(text: str) -> str:
    """Spells out control characters and bytes that are no text, and cuts what is too long to read."""
    cut = text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]}..."
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in cut)
