"""The page for a driver's phone. It is the reference app, and does just what docs/connect/apps.md says."""
