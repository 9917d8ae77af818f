"""Names the usual causes of a queue file that is not TOML."""

import re

# Tried in turn on the line at fault, without its quoted text and its comment.
_CAUSES = {
    r"[“”„‘’«»]": 'it has curly quotes, as a word processor writes them. Type straight ones: "',
    r"[\u00a0\u2000-\u200f\u202f\u3000\ufeff]": "it has a no-break or invisible space. Type the line again",
    r"[–—−]": "it has a long dash. Type a plain minus sign: -",
    r"^\s*(```|~~~)": "it is the fence of a Markdown code block. Remove it, and the closing one",
    r"^\s*(//|;|/\*)": "a comment starts with #",
    r'^\s*(- )?[\w"-]+\s*:|\{\s*[\w"]+\s*:': "it has a colon, as YAML and JSON do. Write key = value",
    r"^\s*\[[^\]=]*\w +\w[^\]=]*\]\s*$": "a queue's name has no spaces. Write it like [queues.my-airport]",
    r"^[^=]*([,;\t])[^=]*\1[^=]*$(?<![],}])": "it looks like trip records, which `rfifo trace` reads",
    r"^\s*\w+( +\w+)+\s*=": "a key has no spaces. Join its words with _",
    r"=\s*(True|False|TRUE|FALSE|[Yy]es|[Nn]o|on|off)\b": "write true or false, in lower case",
    r"=\s*(null|None|nil)\b|=\s*$": "it has no value. Give one, or leave the key out",
    r"=\s*-?\d+,\d": "it has a comma in a number. Write decimals with a point, and no thousands mark",
    r"=\s*([$€£]|-?[\d.]+ ?(?!e[-+]?\d)[a-zA-Z%$€£])": "write the number alone, with no unit or currency",
    r"=\s*-?(\.\d|\d+\.(?!\d)|0\d)": "write a number like 0.5 or 5, with a digit on each side of a point",
    r"=\s*(?!true|false|inf|nan)[^\W\d]": 'text needs quotes around it, as in key = "text"',
    r";\s*$": "a line does not end with a semicolon",
}
_BY_MESSAGE = {
    "Cannot overwrite": "the key is given twice. Keep one",
    "Cannot declare": "the table is given twice. Keep one heading, with all its keys below it",
    "Unescaped '\\'": "a backslash in double quotes starts an escape. Use / in a path, or single quotes",
    "Invalid hex": "a backslash in double quotes starts an escape. Use / in a path, or single quotes",
    "Unclosed array": "a comma is missing before this, or a list lacks its ]",
}


def syntax_hint(text: str, message: str) -> str | None:
    """`message` is the parser's, which ends with the place."""
    if re.match(r"\s*(\{|\[\s*\{)", text):
        return (
            "it is JSON, which only the API takes. A queue file is TOML: [queues.ord], then key = value lines"
        )
    if "\r" in text and "\n" not in text:
        return "its lines end as on an old Mac. Save it with Unix or Windows line ends"
    lines = text.split("\n")
    place = re.search(r"at line (\d+)", message)
    line = lines[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
    line = re.sub(r'"[^"]*"', '""', line[:1000]).partition("#")[0].rstrip("\r")
    causes = [cause for pattern, cause in _CAUSES.items() if re.search(pattern, line)]
    causes += [cause for start, cause in _BY_MESSAGE.items() if message.startswith(start)]
    return causes[0] if causes else None
