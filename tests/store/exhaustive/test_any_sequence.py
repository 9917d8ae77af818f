"""Whatever calls come, in whatever order, every rule holds. tests/long has a longer run on other servers."""

import pytest

from tests.random_run.play import play


@pytest.mark.parametrize("store_url", ["valkey"], indirect=True)
async def test_all_features_work_together(store_url):
    # Any seed will do. From this one, few runs reach everything.
    await play(store_url, first_seed=26, runs=3)
