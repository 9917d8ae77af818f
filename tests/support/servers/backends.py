"""The `--backends` option: the kinds of server that the store's tests run on."""

BACKENDS = ("valkey", "fakeredis", "redis7", "sentinel", "cluster")
_CHOICES = {"default": BACKENDS[:1], "others": BACKENDS[1:], "all": BACKENDS} | {
    name: (name,) for name in BACKENDS
}


def pytest_addoption(parser):
    parser.addoption("--backends", choices=_CHOICES, default="default", help="servers for tests/store")


def pytest_collection_modifyitems(config, items):
    chosen = _CHOICES[config.getoption("backends")]
    config.hook.pytest_deselected(items=[item for item in items if _backend(item) not in chosen])
    items[:] = [item for item in items if _backend(item) in chosen]


def _backend(item):
    """A test that names no backend goes with the default one."""
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    return parameters.get("store_url", BACKENDS[0])
