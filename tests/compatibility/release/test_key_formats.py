"""What each queue key declares of its stored format. The upgrade run tries the same on the releases."""

import json
from typing import Annotated

import pytest
from pydantic import BaseModel

from rfifo.config.live.rules import script_rules
from rfifo.config.queue import QueueConfig
from rfifo.config.stored_format import (
    Format,
    additions_in_use,
    declared_formats,
    entry_model,
    keys_to_leave_out,
)
from rfifo.dispatch.store.keys import FORMAT
from tests.compatibility.added_keys import DECLARED, FIRST_FORMAT_LIMITS, RULES_USING
from tests.compatibility.release.releases import RELEASES


def keys_of(model, table="queue", table_format=1):
    """Each key's path, with the first format that has it there."""
    for key, field in model.model_fields.items():
        firsts = [each.number for each in declared_formats(field) if not each.when]
        assert len(firsts) == 1, f"{model.__name__}.{key} needs one Format(n) in its annotation"
        first = max(table_format, *firsts)
        yield f"{table}.{key}", first
        if entry := entry_model(field):
            yield from keys_of(entry, f"{table}.{key}", first)


@pytest.mark.parametrize("release", RELEASES, ids=str)
def test_every_key_declares_a_format_that_only_the_releases_with_that_key_read(release):
    record = (release.records / "queue_keys.txt").read_text().splitlines()
    wrong = [
        path
        for path, first in keys_of(QueueConfig)
        if (first <= release.format) != (f"{path} is read" in record)
    ]
    assert wrong == []


def test_each_addition_has_rules_for_the_upgrade_run_and_a_format_that_main_reads():
    assert sorted(DECLARED) == sorted(RULES_USING)
    assert max(number for _, number in DECLARED) <= FORMAT


@pytest.mark.parametrize(("path", "number"), DECLARED)
def test_a_key_raises_its_queue_to_its_own_format_and_is_stored(path, number):
    config = QueueConfig(**RULES_USING[path, number])
    assert script_rules("q", config).format == number
    assert QueueConfig.model_validate_json(config.stored_json()) == config


def test_keys_at_their_defaults_raise_nothing_and_are_not_stored():
    config = QueueConfig(**FIRST_FORMAT_LIMITS, overlap=False, return_seconds=900)
    assert script_rules("q", config).format == 1
    assert {"overlap", "return_seconds"}.isdisjoint(json.loads(config.stored_json()))


def test_a_queue_never_goes_back_to_a_lower_format():
    assert script_rules("q", QueueConfig(overlap=True), stored_format=3).format == 3


class _Entry(BaseModel):
    as_old_as_its_table: Annotated[int, Format(2)] = 0
    newer: Annotated[int, Format(3)] = 0


class _Table(BaseModel):
    entries: Annotated[dict[str, _Entry], Format(2)] = {}


@pytest.mark.parametrize(
    ("entry", "numbers", "stored"),
    [
        (_Entry(), [2], {"as_old_as_its_table": 0}),
        (_Entry(newer=1), [2, 3], {"as_old_as_its_table": 0, "newer": 1}),
    ],
)
def test_a_key_that_is_added_to_an_entry_counts_only_where_it_is_set(entry, numbers, stored):
    table = _Table(entries={"a": entry})
    assert [each.format.number for each in additions_in_use(table)] == numbers
    assert table.model_dump(exclude=keys_to_leave_out(table)) == {"entries": {"a": stored}}
