"""The API, with tokens from a real OpenID Connect server."""

import pytest

from tests.long.sign_in.provider import as_header, new_key
from tests.support.service import refusal

# A stream that should have ended sends a comment every 15 s, and would otherwise be read for long.
pytestmark = pytest.mark.timeout(90)


def me(service, token):
    return service.http.get("/v1/me", headers=as_header(token))


def test_people_and_backends_get_the_roles_of_their_groups(provider, trusting):
    tokens = [*map(provider.token_of, ("ana", "olga", "sam")), provider.backend_token()]
    callers = [me(trusting, token).json() for token in tokens]
    assert [(caller["subject"], caller["role"]) for caller in callers] == [
        ("ana", "driver"),
        ("olga", "operator"),
        ("sam", "viewer"),
        ("backend", "platform"),
    ]


def test_the_providers_other_tokens_are_refused_with_the_reason(provider, trusting):
    tokens = provider.sign_in("ana")
    for token, reason in (
        (tokens["id_token"], "--auth-audience"),
        (tokens["refresh_token"], "JWT"),
        (provider.token_of("ana", resource="urn:example:payroll"), "--auth-audience"),
        (provider.token_of("guest"), "--auth-role-map"),
    ):
        reply = me(trusting, token)
        assert refusal(reply) == (401, "unauthorized")
        assert reason in reply.json()["detail"]


def test_a_driver_whose_token_runs_out_keeps_their_place_and_goes_on(provider, queue):
    tokens = provider.sign_in("ana", seconds=10)
    old = as_header(tokens["access_token"])
    queue.join("ana", headers=old)
    queue.join("behind")
    with queue.stream("/drivers/ana", old) as states:
        assert {state["position"] for state in states} == {1}
    assert "expired" in queue.get("/drivers/ana", old).json()["detail"]

    queue.request(headers=as_header(provider.backend_token()))
    new = as_header(provider.renewed(tokens))
    with queue.stream("/drivers/ana", new) as states:
        offer = next(states)["offer"]
        assert queue.post(f"/offers/{offer['offer_id']}/accept", old).status_code == 401
        assert queue.post(f"/offers/{offer['offer_id']}/accept", new).is_success
        assert "matched" in (state["status"] for state in states)


@pytest.mark.parametrize("algorithm", ["RS256", "ES256", "EdDSA"])
def test_keys_rotate_with_no_restart(provider, trusting, algorithm):
    before = provider.token_of("ana")
    provider.use_keys(new_key(algorithm), *provider.keys)
    after = provider.token_of("ana")
    assert me(trusting, after).is_success
    with provider.killed():
        assert me(trusting, before).is_success


def test_a_withdrawn_key_ends_its_tokens_and_their_streams_but_no_others(provider, trusting, queue):
    queue.join("ana")
    withdrawn, kept = provider.token_of("ana"), new_key()
    provider.use_keys(kept, *provider.keys)
    still_good = as_header(provider.token_of("olga"))
    with (
        queue.stream("/drivers/ana", as_header(withdrawn)) as ended,
        queue.stream("/drivers/ana", still_good) as going_on,
    ):
        assert next(ended)["status"] == next(going_on)["status"]
        provider.use_keys(new_key(), kept)
        # A token from an unknown key has the keys fetched now, and not at the next minute.
        assert me(trusting, provider.token_of("ana")).is_success
        assert refusal(me(trusting, withdrawn)) == (401, "unauthorized")

        queue.request(headers=still_good)
        assert next(going_on)["offer"]
        assert next(ended, None) is None
