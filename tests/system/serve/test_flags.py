"""Settings given as flags. Other tests give them as variables."""

from tests.api.access.issuer import published_keys, signed
from tests.support.programs import RFIFO
from tests.support.service import Service

FLAGS = [
    "--auth-issuer=platform",
    "--auth-audience=app",
    "--auth-audience-claim=client_id",
    "--auth-role-claim=cognito:groups",
    "--auth-role-map=Drivers=driver,Ops=operator",
    "--auth-subject-claim=username",
]
CLAIMS = {"iss": "platform", "client_id": "app", "sub": "d-1", "username": "ana"}


def test_a_service_takes_the_settings_as_flags(tmp_path, shared_redis):
    token = signed(CLAIMS | {"cognito:groups": ["Drivers", "Ops"]})
    with published_keys() as url:
        command = [*RFIFO, "serve", *FLAGS, f"--jwks-url={url}"]
        with Service(tmp_path, command=command, redis_url=shared_redis.url) as service:
            me = service.http.get("/v1/me", headers={"Authorization": f"Bearer {token}"})
    assert me.json() == {"role": "operator", "subject": "ana"}
