"""The operators' console: a static page that calls the same routes as any other client."""
