"""Merging a patch into JSON, and the differences between two sets of rules."""

import copy

import pytest

from rfifo.config.queue.changes import changes, merged

NEAR, FAR = {"name": "near", "earnings": 1}, {"name": "far", "earnings": 2}


@pytest.mark.parametrize(
    ("target", "patch", "result"),
    [
        ({"kept": 1, "set": 2, "gone": 3}, {"set": 0, "gone": None, "absent": None}, {"kept": 1, "set": 0}),
        ({"in": {"kept": None, "gone": 2}}, {"in": {"gone": None}}, {"in": {"kept": None}}),
        ({"list": [1, {"x": 2}]}, {"list": [{"y": None}]}, {"list": [{"y": None}]}),
        ({"was": "text"}, {"was": {"new": {"gone": None}}}, {"was": {"new": {}}}),
        ({"was": {"x": 1}}, {"was": False}, {"was": False}),
    ],
)
def test_a_patch_is_merged_into_a_copy(target, patch, result):
    before = copy.deepcopy(target)
    assert (merged(target, patch), target) == (result, before)


@pytest.mark.parametrize(
    ("before", "after", "found"),
    [
        (
            {"products": {"xl": {"live": None}}},
            {"products": {"xl": {"live": False}}},
            [("products xl live", None, False)],
        ),
        (
            {"products": {"xl": {}}},
            {"products": {"lot": {}}},
            [("products xl", {}, None), ("products lot", None, {})],
        ),
        (
            {"lot": {"type": "a", "at": 1}},
            {"lot": {"type": "a", "at": 2}},
            [("lot", {"type": "a", "at": 1}, {"type": "a", "at": 2})],
        ),
        (
            {"destinations": [NEAR, FAR]},
            {"destinations": [FAR | {"earnings": 3}]},
            [("destinations near", NEAR, None), ("destinations far earnings", 2, 3)],
        ),
        (
            {"destinations": [NEAR, FAR]},
            {"destinations": [FAR, NEAR]},
            [("destinations", [NEAR, FAR], [FAR, NEAR])],
        ),
        ({"patience": 3}, {"patience": 3}, []),
    ],
)
def test_each_difference_is_named_as_closely_as_it_can_be(before, after, found):
    assert [
        (" ".join(each["path"]), each["before"], each["after"]) for each in changes(before, after)
    ] == found
