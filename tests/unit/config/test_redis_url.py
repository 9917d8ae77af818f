"""A Redis URL is read as it was meant, or the message says why not and shows no secret."""

from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st
from redis.asyncio.connection import Connection, parse_url

from rfifo.dispatch.store.connection.address import Address
from rfifo.errors import UserError

PLACES = [
    "redis://{}db:7000/2",
    "redis+sentinel://{}a,b:1/main/2",
    "redis+cluster://{}a,b",
    "unix://{}/a@1/s",
]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    "password", ["a#b", "a/b+c==", "12/34", "12#34", "a?b", "p@ss/w", "[a]:b", "5%", "%e9"]
)
def test_a_password_need_not_be_encoded(place, password):
    bare, address = Address.parse(place.format("")), Address.parse(place.format(f"me:{password}@"))
    assert address.options == bare.options | {"username": "me", "password": password}
    assert (address.seeds, address.group) == (bare.seeds, bare.group)


@given(st.text(min_size=1))
def test_any_encoded_password_is_read_exactly(password):
    encoded = quote(password, safe="")
    address = Address.parse(f"redis+sentinel://:{encoded}@a/main?sentinel_password={encoded}")
    assert address.options["password"] == address.sentinel_login["password"] == password


@pytest.mark.parametrize(
    "url",
    [
        "redis://",
        "REDIS://Db:7000/3",
        "redis://me:p%40ss@[::1]:7000/?db=4&client_name=a@b&socket_keepalive=yes&unknown=",
        "redis://:pw\n@db\n",
        "redis://db?password=a%26b+c@d",
        "rediss://db/1?ssl_cert_reqs=none#note",
        "redis://db/#note",
        "unix:///run/user@1/a%20b.sock?db=1",
        "unix://:pw@localhost/a.sock",
    ],
)
def test_a_well_formed_url_means_what_it_does_to_redis_py(url):
    assert Address.parse(url).options == {"connection_class": Connection, **parse_url(url)}


@pytest.mark.parametrize("url", ["redis://a", "rediss://a", "redis+sentinel://a/g", "rediss+cluster://a,b"])
def test_valkey_is_another_name_for_redis(url):
    assert Address.parse(url.replace("redis", "valkey")) == Address.parse(url)


def test_a_password_in_the_query_keeps_its_hash_sign():
    assert Address.parse("redis+sentinel://a/g?sentinel_password=a#b@c").sentinel_login["password"] == "a#b@c"


def test_passwords_may_be_given_apart():
    address = Address.parse("redis+sentinel://me@a/g", "50%41", "a+b&c")
    assert (address.options["password"], address.sentinel_login["password"]) == ("50%41", "a+b&c")
    assert Address.parse("redis://:same@a", "same").options["password"] == "same"
    with pytest.raises(UserError, match="one password, and RFIFO_REDIS_PASSWORD another"):
        Address.parse("redis://:one@a", "two")


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("hush:6379", "has no scheme"),
        ("hush://a", "unknown scheme"),
        ("'redis://:hush@a'", "quotation mark"),
        ("redis://me:hush", "no @HOST"),
        ("redis://:hush@a:70000", "port"),
        ("redis://:hush@::1:6379", "brackets"),
        ("redis://:hush?hush=hush@a", "percent-encode"),
        ("redis://me:12?hush=hush@a", "percent-encode"),
        ("redis://a?password=hush&hush=hush", "unknown option, number 2"),
        ("rediss://a?ssl_ca_cert=hush", "Did you mean ssl_ca_certs"),
        ("redis://a?db=hush", "its option db"),
        ("redis://:hush@a,b", "several hosts"),
        ("redis://a?sentinel_password=hush", r"must start with redis\+sentinel"),
        ("redis+sentinel://:hush@a,b", "names no group"),
        ("redis+cluster://:hush@", "names no host"),
        ("unix://:hush@", "names no socket"),
    ],
)
def test_a_mistake_is_named(url, cause):
    with pytest.raises(UserError, match=cause) as raised:
        Address.parse(url)
    assert "hush" not in str(raised.value)


@pytest.mark.parametrize(
    ("url", "count"), [("redis://a/main", 1), ("redis+cluster://a/2", 1), ("redis://a/2", 0)]
)
def test_a_path_that_has_no_effect_gets_a_warning(url, count):
    assert len(Address.parse(url).warnings) == count
