"""Look-alikes of real issuers' tokens, read with the settings that the manual gives for each."""

import json
import re
import time

import pytest

from rfifo.config.settings.identity import sign_token
from rfifo.config.settings.roles import PRECEDENCE
from rfifo.config.settings.serve import Settings
from rfifo.errors import UserError
from rfifo.service.access.tokens import Tokens
from rfifo.service.problems import Problem
from tests.api.access.issuer import published_keys, signed
from tests.support.programs import ROOT
from tests.support.service import SECRET

SHAPES = {
    "Keycloak": {
        "iss": "https://HOST/realms/REALM",
        "aud": ["rfifo", "account"],
        "sub": "d-1",
        "azp": "driver-app",
        "realm_access": {"roles": ["offline_access", "Drivers", "uma_authorization"]},
        "resource_access": {"account": {"roles": ["view-profile"]}},
    },
    "Amazon Cognito": {
        "iss": "https://cognito-idp.REGION.amazonaws.com/POOL_ID",
        "client_id": "APP_CLIENT_ID",
        "token_use": "access",
        "sub": "d-1",
        "cognito:groups": ["Drivers"],
    },
    "Firebase": {
        "iss": "https://securetoken.google.com/PROJECT_ID",
        "aud": "PROJECT_ID",
        "sub": "d-1",
        "role": "driver",
        "firebase": {"sign_in_provider": "phone"},
    },
    "Microsoft Entra ID": {
        "iss": "https://login.microsoftonline.com/TENANT_ID/v2.0",
        "aud": "API_CLIENT_ID",
        "sub": "differs-for-each-app",
        "oid": "d-1",
        "roles": ["Drivers"],
        "ver": "2.0",
    },
    "Okta": {
        "iss": "https://DOMAIN/oauth2/default",
        "aud": "api://default",
        "sub": "login@example.com",
        "uid": "d-1",
        "groups": ["Everyone", "Drivers"],
        "ver": 1,
    },
    "Auth0": {
        "iss": "https://DOMAIN/",
        "aud": ["https://queue.example.com", "https://DOMAIN/userinfo"],
        "sub": "auth0|d-1",
        "https://example.com/roles": ["Drivers"],
    },
}


@pytest.fixture(scope="module")
def jwks_url():
    with published_keys() as url:
        yield url


def manual(issuer, jwks_url):
    """The issuer's settings in the manual, with our own server of keys."""
    page = (ROOT / "docs/connect/access.md").read_text()
    block = re.search(rf"^### {issuer}\n.*?```sh\n(.*?)```", page, re.DOTALL | re.MULTILINE)[1]
    given = {name.lower(): value for name, value in re.findall(r"RFIFO_(\w+)=(\S+)", block)}
    return given | {"jwks_url": jwks_url}


async def read(settings, token):
    """The caller, or why the token was refused."""
    try:
        return await Tokens(Settings.load(**settings)).caller(f"Bearer {token}".encode())
    except Problem as problem:
        body = json.loads(problem.response().body)
        assert body["status"] == 401
        return body["detail"]


@pytest.mark.parametrize("issuer", SHAPES)
async def test_the_manuals_settings_read_the_issuers_tokens_and_our_own(jwks_url, issuer):
    settings = manual(issuer, jwks_url) | {"auth_secret": SECRET}
    kid = "no-alg" if "Entra" in issuer else "sig"
    caller = await read(settings, signed(SHAPES[issuer] | {"products": ["xl"]}, kid))
    assert (caller.role, caller.products) == ("driver", ("xl",))
    assert caller.actor == ("auth0|d-1" if issuer == "Auth0" else "d-1")
    for_another = signed(SHAPES[issuer] | {"aud": "other", "client_id": "other"}, kid)
    assert "--auth-audience" in await read(settings, for_another)
    for role in PRECEDENCE:
        assert (await read(settings, sign_token(Settings.load(**settings), role, "s", 60)))[:2] == (role, "s")


@pytest.mark.parametrize(
    ("settings", "claims", "expected"),
    [
        ({"auth_role_claim": "r"}, {"r": ["rider", "x", "operator", {}]}, ("operator", "s")),
        ({"auth_role_claim": "r"}, {"r": ["rider", "driver"]}, ("driver", "s")),
        ({"auth_role_map": "A=rider, B=rider"}, {"role": ["operator", "B"]}, ("rider", "s")),
        ({"auth_role_map": "cn=ops=viewer"}, {"role": "cn=ops"}, ("viewer", "s")),
        ({"auth_role_claim": "a.b"}, {"a.b": "rider", "a": {"b": "operator"}}, ("rider", "s")),
        ({"auth_role_claim": "a.my.app.r"}, {"a": {"my.app": {"r": ["rider"]}}}, ("rider", "s")),
        ({"auth_subject_claim": "u.id"}, {"role": "rider", "u": {"id": 17}}, ("rider", "17")),
        ({"auth_subject_claim": "sub"}, {"role": "rider", "sub": 0}, ("rider", "0")),
        ({}, {"role": "rider", "iat": 4e12}, ("rider", "s")),
    ],
)
async def test_claims_are_found(settings, claims, expected):
    token = signed({"sub": "s"} | claims, algorithm="HS256", key=SECRET)
    assert (await read(settings | {"auth_secret": SECRET}, token))[:2] == expected


@pytest.mark.parametrize(
    ("changes", "signing", "told"),
    [
        ({"groups": ["operator"]}, {}, "groups claim has no name that is in --auth-role-map"),
        ({"groups": None, "role": "operator"}, {}, "groups claim is missing"),
        ({"uid": True}, {}, "uid claim is not an id"),
        ({"uid": "MINE/1"}, {}, "uid claim is not an id"),
        ({"iss": "MINE"}, {}, "iss claim is not"),
        ({"iss": None}, {}, "iss claim is missing"),
        ({"aud": "MINE api://default"}, {}, "aud claim does not name"),
        ({"exp": 1e9}, {}, "expired"),
        ({"exp": "MINE"}, {}, "exp claim is not a time"),
        ({}, {"kid": "enc"}, "kid names no signing key"),
        ({}, {"kid": "sig", "algorithm": "PS256"}, "alg is not that of its key"),
        ({}, {"algorithm": "HS256", "key": SECRET[::-1], "kid": "rfifo"}, "signature is wrong"),
    ],
)
async def test_a_refusal_names_the_check_and_repeats_nothing(jwks_url, changes, signing, told):
    settings = manual("Okta", jwks_url) | {"auth_secret": SECRET}
    detail = await read(settings, signed(SHAPES["Okta"] | changes, **signing))
    assert told in detail
    assert "MINE" not in detail


@pytest.mark.parametrize("claim", ["nbf", "iat"])
async def test_the_issuers_clock_may_be_a_little_ahead(jwks_url, claim):
    near, far = (signed(SHAPES["Okta"] | {claim: time.time() + ahead}) for ahead in (29, 90))
    assert (await read(manual("Okta", jwks_url), near)).role == "driver"
    assert f"{claim} claim is over 30 s ahead" in await read(manual("Okta", jwks_url), far)


@pytest.mark.parametrize(
    ("settings", "flag"),
    [
        ({"jwks_url": "http://127.0.0.1/keys", "auth_role_claim": "roles"}, "--auth-audience "),
        ({"jwks_url": "http://127.0.0.1/keys", "auth_role_map": "A=driver"}, "--auth-audience "),
        ({"auth_audience_claim": "client_id"}, "--auth-audience "),
        ({"auth_role_map": "Ops=admin"}, "--auth-role-map "),
        ({"auth_role_map": "operator"}, "--auth-role-map "),
        ({"auth_role_map": "A=driver,A=operator"}, "--auth-role-map "),
    ],
)
def test_unsafe_or_mistyped_settings_are_refused(settings, flag):
    with pytest.raises(UserError, match=flag):
        Settings.load(**settings)
