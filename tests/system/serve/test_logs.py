"""What the service writes to its log."""

import json

from tests.support.service import SECRET, token


def test_the_log_is_json_and_holds_no_token(guarded):
    queue = guarded.new_queue()
    good = token("driver", "a")
    for sent in (good, good[:-2]):
        guarded.http.post(
            f"{queue.path}/drivers/a/join?t={sent}", headers={"Authorization": f"Bearer {sent}"}
        )
    queue.get("/drivers/x%0Aforged")
    queue.get()
    lines = [json.loads(line) for line in guarded.log.splitlines()]
    assert [line["status"] for line in lines if line.get("path") == f"{queue.path}/drivers/a/join"] == [
        201,
        401,
    ]
    assert good.split(".")[1] not in guarded.log
    assert SECRET not in guarded.log


def test_an_open_service_says_so(service):
    assert "Access is open" in service.log
