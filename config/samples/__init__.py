"""The queue file that is served when none is named."""

from pathlib import Path

SAMPLE_FILE = Path(__file__).with_name("ord.toml")
