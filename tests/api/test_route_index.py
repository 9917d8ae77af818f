import itertools

import httpx

from rfifo.config.settings.serve import Settings
from rfifo.dispatch.store.connection.address import Address
from rfifo.service.app import create_app
from rfifo.service.http.route import DirectRoute


async def test_the_index_finds_the_route_and_parameters_that_the_router_does():
    app = create_app(Settings(), Address.parse("redis://127.0.0.1:1"))
    routes, found = [route for route in app.routes if isinstance(route, DirectRoute)], []

    async def note(scope, receive, send):
        found.append((scope["route"], scope["path_params"], "router" in scope))
        await send({"type": "http.response.start", "status": 204})
        await send({"type": "http.response.body"})

    through_router = set()
    for route in routes:
        route.app = note
    async with httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://localhost") as http:
        for route, value, end in itertools.product(routes, ["a", "stream", "", "a/b", "é "], ["", "/"]):
            [method], path = (
                route.methods,
                route.path.format_map(dict.fromkeys(route.param_convertors, value)),
            )
            scope = {"type": "http", "method": method, "path": path + end}
            matches = [
                child for match, child in (each.matches(scope) for each in routes) if match.name == "FULL"
            ]
            found.clear()
            await http.request(method, path + end)
            assert [each[:2] for each in found] == [
                (each["route"], each["path_params"]) for each in matches[:1]
            ]
            through_router |= {route.path for route, _, routed in found if routed}
    assert through_router == {
        f"/v1/queues/{{queue}}/{path}" for path in ("events/stream", "plan/reset", "drivers/import")
    }
