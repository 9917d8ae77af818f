"""A service with no secret of its own, which trusts a real OpenID Connect server."""

import pytest

from tests.long.sign_in.provider import AUDIENCE, ROLE_MAP, Provider, as_header
from tests.support.service import Service


@pytest.fixture(scope="module")
def provider(tmp_path_factory):
    with Provider(tmp_path_factory.mktemp("provider")) as running:
        yield running


@pytest.fixture(scope="module")
def trusting(tmp_path_factory, provider):
    with Service(
        tmp_path_factory.mktemp("trusting"),
        jwks_url=provider.discovered["jwks_uri"],
        auth_issuer=provider.discovered["issuer"],
        auth_audience=AUDIENCE,
        auth_role_claim="groups",
        auth_role_map=ROLE_MAP,
    ) as running:
        yield running


@pytest.fixture
def queue(provider, trusting):
    """As an operator calls it, with a token from the key that the provider signs with now."""
    trusting.http.headers.update(as_header(provider.token_of("olga")))
    return trusting.new_queue(mechanism="strict_fifo", offer_seconds=120)
