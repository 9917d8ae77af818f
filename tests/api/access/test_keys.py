"""Which keys, from where, may sign what. Only an issuer on loopback is ever called."""

from unittest.mock import patch

import jwt
import pytest
from jwt.algorithms import OKPAlgorithm

from rfifo.config.settings.serve import Settings
from rfifo.errors import UserError
from rfifo.service.access.tokens import Tokens
from rfifo.service.problems import Problem
from tests.api.access.issuer import CURVE_KEYS, KEY, PUBLIC, public, published_keys, signed
from tests.api.access.test_issuers import read
from tests.support.in_process import rfifo

CLAIMS = {"sub": "s", "role": "rider"}
GOOGLE_ACCOUNTS = "https://www.googleapis.com/service_accounts/v1/jwk"
BOTH, AUDIENCE = ("auth_issuer", "auth_audience"), ("auth_audience",)


@pytest.fixture(scope="module")
def jwks_url():
    with published_keys() as url:
        yield url


def signed_as(algorithm, kid, key):
    """By hand, since the library knows no curve's name as an algorithm."""
    if not algorithm.startswith("Ed"):
        return signed(CLAIMS, kid, algorithm, key)
    signer = jwt.PyJWS(algorithms=[])
    signer.register_algorithm(algorithm, OKPAlgorithm())
    return signer.encode(b'{"sub": "s", "role": "rider", "exp": 4e9}', key, algorithm, {"kid": kid})


@pytest.mark.parametrize(
    ("kid", "key", "algorithms"),
    [
        ("no-alg", KEY, ("RS256", "RS512", "PS256", "PS384")),
        ("Ed25519", CURVE_KEYS["Ed25519"], ("EdDSA", "Ed25519")),
        ("named EdDSA", CURVE_KEYS["Ed25519"], ("EdDSA", "Ed25519")),
        ("named Ed25519", CURVE_KEYS["Ed25519"], ("EdDSA", "Ed25519")),
        ("Ed448", CURVE_KEYS["Ed448"], ("EdDSA", "Ed448")),
        ("P-384", CURVE_KEYS["P-384"], ("ES384",)),
    ],
)
async def test_a_key_takes_each_algorithm_of_its_kind(jwks_url, kid, key, algorithms):
    for algorithm in algorithms:
        assert (await read({"jwks_url": jwks_url}, signed_as(algorithm, kid, key)))[:2] == ("rider", "s")


@pytest.mark.parametrize(
    ("kid", "key", "algorithm", "told"),
    [
        ("no-alg", CURVE_KEYS["Ed25519"], "EdDSA", "alg is not that of its key"),
        ("no-alg", None, "none", "alg is not that of its key"),
        ("Ed25519", CURVE_KEYS["Ed25519"], "Ed448", "alg is not that of its key"),
        ("Ed25519", CURVE_KEYS["Ed448"], "EdDSA", "signature is wrong"),
        ("private", KEY, "RS256", "names no signing key"),
    ],
)
async def test_a_key_takes_nothing_else(jwks_url, kid, key, algorithm, told):
    assert told in await read({"jwks_url": jwks_url}, signed_as(algorithm, kid, key))


async def test_a_withdrawn_key_takes_only_its_own_tokens_with_it():
    keys = [PUBLIC | {"kid": "kept"}, public("Ed25519") | {"kid": "gone"}]
    kept, gone = signed(CLAIMS, "kept"), signed(CLAIMS, "gone", "EdDSA", CURVE_KEYS["Ed25519"])
    with published_keys(keys) as url, patch("rfifo.service.access.jwks._MIN_GAP_SECONDS", 0):
        tokens = Tokens(Settings.load(jwks_url=url))
        remembered, _ = [await tokens.caller(f"Bearer {each}".encode()) for each in (kept, gone)]
        keys.pop()
        await tokens.key_set.refresh()
        assert await tokens.caller(f"Bearer {kept}".encode()) is remembered
        with pytest.raises(Problem):
            await tokens.caller(f"Bearer {gone}".encode())


@pytest.mark.parametrize(
    ("written", "sent"), [("/%7e/../%41?sig=a%2Fb%3D", None), ("/clé 1\n", "/cl%C3%A9%201")]
)
async def test_the_keys_address_and_the_issuer_are_taken_as_written(written, sent):
    asked, issuer = [], "https://Issuer.test:443/a%2Fb/"
    with published_keys(asked=asked) as url:
        settings = {"jwks_url": url + written, "auth_issuer": issuer}
        assert (await read(settings, signed(CLAIMS | {"iss": issuer})))[:2] == ("rider", "s")
        assert "iss claim is not" in await read(settings, signed(CLAIMS | {"iss": issuer.rstrip("/")}))
    assert set(asked) == {f"/keys{sent or written}"}


@pytest.mark.parametrize(
    ("url", "needed"),
    [
        (f"{GOOGLE_ACCOUNTS}/securetoken@system.gserviceaccount.com", BOTH),
        (
            "https://WWW.googleapis.com.:443/robot/v1/metadata/jwk/securetoken%40system.gserviceaccount.com",
            BOTH,
        ),
        ("https://firebaseappcheck.googleapis.com/v1/jwks", BOTH),
        ("https://login.microsoftonline.com/common/discovery/v2.0/keys", BOTH),
        ("https://login.microsoftonline.com/TENANT_ID/discovery/v2.0/keys", BOTH),
        ("https://www.googleapis.com/oauth2/v3/certs", AUDIENCE),
        ("https://appleid.apple.com/auth/keys", AUDIENCE),
        ("https://cognito-identity.amazonaws.com/.well-known/jwks_uri", AUDIENCE),
        (f"{GOOGLE_ACCOUNTS}/signer@own-project.iam.gserviceaccount.com", ()),
        ("https://cognito-idp.us-east-1.amazonaws.com/POOL_ID/.well-known/jwks.json", ()),
        ("https://keys.test/appleid.apple.com/auth/keys", ()),
    ],
)
def test_keys_that_others_share_need_the_settings_that_tell_us_apart(url, needed):
    """Keys are fetched only for a token, and none is given."""
    safe = {"jwks_url": url} | dict.fromkeys(needed, "ours")
    assert Tokens(Settings.load(**safe)).key_set
    for name in needed:
        with pytest.raises(UserError, match=rf"other customers.* Set --{name.replace('_', '-')} \S+$"):
            Tokens(Settings.load(**safe | {name: None}))


@pytest.mark.timeout(60)
def test_serve_refuses_shared_keys_behind_a_proxy_before_it_listens(jwks_url, tmp_path):
    issuer = ("--auth-issuer", "https://accounts.google.com")
    result = rfifo("serve", "--port", 0, "--data-dir", tmp_path, "--jwks-url", jwks_url, *issuer)
    assert result.returncode != 0
    assert "RFIFO_AUTH_AUDIENCE" in result.stderr
