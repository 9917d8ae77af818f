from tests.system.deploy.conftest import receiver, replicas, store

__all__ = ["receiver", "replicas", "store"]
