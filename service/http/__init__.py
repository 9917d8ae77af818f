"""The way from a socket to a handler.

A call passes through `protocol`, `observed`, `local_only` and `cors` where they are on, `route_index` and
`route`, which reads its `inputs`, calls the handler and sends one of the `replies`.
"""
