"""A mistake in the webhook's settings stops the start, and no error shows a secret."""

import pytest

from rfifo.config.settings.serve import Settings
from rfifo.errors import UserError
from rfifo.service.webhooks.target import webhook_target
from tests.support.in_process import rfifo
from tests.support.servers.receiver import WEBHOOK_SECRET

GOOD = {"webhook_url": "http://127.0.0.1:1/?key=hush", "webhook_secret": WEBHOOK_SECRET}


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"webhook_url": "127.0.0.1/hush"}, "--webhook-url .* must be an http"),
        ({"webhook_url": "http://127.0.0.1:99999/hush"}, "--webhook-url .* must be an http"),
        ({"webhook_secret": None}, "needs RFIFO_WEBHOOK_SECRET"),
        ({"webhook_secret": "hush" * 10}, "secret 1 must be whsec_"),
        ({"webhook_secret": "whsec_hush"}, "secret 1 must be whsec_"),
        ({"webhook_secret": f"{WEBHOOK_SECRET},whsec_{'hush!' * 12}"}, "secret 2 must be whsec_"),
        ({"webhook_events": "offer_made,ofer_held"}, "--webhook-events .* did you mean offer_held"),
        ({"webhook_events": ""}, "is not a type of event"),
        ({"webhook_events": "checkpoint"}, "never sent"),
        ({"webhook_url": None, "webhook_events": "offer_made"}, "needs --webhook-url"),
    ],
)
def test_a_mistake_is_named(change, error):
    settings = Settings(**GOOD | change)
    with pytest.raises(UserError, match=error) as raised:
        webhook_target(settings)
    assert "hush" not in f"{raised.value} {settings!r}"


def test_serve_checks_them_before_it_listens(tmp_path):
    result = rfifo("serve", "--port", 0, "--data-dir", tmp_path, "--webhook-url", GOOD["webhook_url"])
    assert result.returncode != 0
    assert "RFIFO_WEBHOOK_SECRET" in result.stderr
    assert "Traceback" not in result.stderr
