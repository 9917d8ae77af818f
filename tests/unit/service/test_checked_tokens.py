"""The tokens that a worker need not check again."""

import math

from rfifo.service.access.checked_tokens import Caller, CheckedTokens

LIVE = Caller("driver", "d", math.inf, "d")


def held(tokens, digests):
    return bytes(digest for digest in digests if tokens.get(bytes([digest])))


def test_a_new_token_displaces_only_the_one_unused_for_longest():
    tokens = CheckedTokens(capacity=3)
    for digest in (b"a", b"b", b"c"):
        tokens.add(digest, LIVE)
    tokens.get(b"a")
    tokens.add(b"d", LIVE)
    assert held(tokens, b"abcd") == b"acd"


def test_expired_tokens_go_before_it_is_full():
    tokens = CheckedTokens()
    for digest, expires_at in ((b"a", math.inf), (b"b", 1), (b"c", 1)):
        tokens.add(digest, LIVE._replace(expires_at=expires_at))
    tokens.get(b"a")
    tokens.add(b"d", LIVE)
    assert held(tokens, b"abcd") == b"ad"


def test_it_holds_a_fleet_that_calls_in_turn():
    tokens, fleet = CheckedTokens(), [number.to_bytes(4) for number in range(140_000)]
    for digest in fleet:
        tokens.add(digest, LIVE)
    assert all(map(tokens.get, fleet))
