"""Holds the store to the tables in `dispatch.store.stored`, after every script that writes."""

import asyncio
from collections import defaultdict

import orjson
from pydantic import TypeAdapter

from rfifo.dispatch.store.keys import AIRPORT_SUFFIXES, REGISTRY_KEY, SUFFIXES
from rfifo.dispatch.store.scripting.scripts import Script
from rfifo.dispatch.store.stored.driver_states import MATCHED, MOVES, STATE_FIELDS, state_of
from rfifo.dispatch.store.stored.records import DriverRecord, EndedOfferRecord, OfferRecord, TripRecord

_SHAPES = {
    "driver": TypeAdapter(DriverRecord),
    "trip": TypeAdapter(TripRecord),
    "offer": TypeAdapter(OfferRecord | EndedOfferRecord),
}
_ANY_STATE = {state for move in MOVES for state in move.steps}
# At one moment: the events after an id, and every record that they or the script's arguments lead to.
_READ = Script.of("""
local queue, asked = KEYS[1], cjson.decode(ARGV[1])
local suffixes, found, events = asked.suffixes, { driver = {}, trip = {}, offer = {}, scores = {} }, {}
local products = cjson.decode(redis.call('HGET', queue, 'products') or '[]')

local function follow(kind, id)
  if not id or found[kind][id] ~= nil then return end
  local json = redis.call('GET', queue .. suffixes[kind .. '_prefix'] .. id)
  found[kind][id] = json
  local record = cjson.decode(json or '{}')
  for _, other in ipairs({ 'driver', 'trip', 'offer' }) do follow(other, record[other .. '_id']) end
  if kind ~= 'driver' then return end
  local scores = { standing = redis.call('HGET', asked.standing, id) or nil }
  local function look(name, suffix) scores[name] = redis.call('ZSCORE', queue .. suffix, id) or nil end
  for _, set in ipairs({ 'line', 'free', 'away', 'heard', 'breaks' }) do look(set, suffixes[set]) end
  for _, product in ipairs(products) do
    look('line:' .. product, suffixes.line .. ':' .. product)
    look('free:' .. product, suffixes.free .. ':' .. product)
  end
  found.scores[id] = scores
end

if redis.call('HEXISTS', queue, 'rules') == 0 then return 'null' end
follow('driver', asked.driver_id)
for index, entry in ipairs(redis.call('XRANGE', queue .. suffixes.log, '(' .. asked.after, '+')) do
  local fields = cjson.decode(entry[2][8])
  events[index] = { entry[1], entry[2][2], tonumber(entry[2][4]), fields.driver_id or false }
  for _, kind in ipairs({ 'driver', 'trip', 'offer' }) do follow(kind, fields[kind .. '_id']) end
end
return cjson.encode({ events, found, #products > 0 })
""")


class Invariants:
    """Comes before a `Client` among a class's bases."""

    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        self._histories = defaultdict(History)

    async def run(self, script, key, arguments, *, confirm=False):
        reply = await super().run(script, key, arguments, confirm=confirm)
        if script.writes and REGISTRY_KEY not in key:
            history = self._histories[key]
            async with history.lock:
                asked = {
                    "after": history.last_id,
                    "suffixes": SUFFIXES,
                    "standing": key[: key.index("}") + 1] + AIRPORT_SUFFIXES["standing"],
                    "driver_id": orjson.loads(arguments.partition(b"\n")[0]).get("driver_id", False),
                }
                if seen := orjson.loads(await super().run(_READ, key, orjson.dumps(asked))):
                    history.check(key.split(":")[2], *seen)
        return reply


class History:
    """One queue's drivers, each with the states that the log so far allows."""

    def __init__(self):
        self.lock = asyncio.Lock()
        self.last_id, self._last_seq = "0-0", 0
        self._states = {}

    def check(self, queue_name, events, found, has_products):
        for self.last_id, event_type, seq, driver_id in events:
            if seq != self._last_seq + 1:
                self._states.clear()
            self._last_seq = seq
            if driver_id:
                self._move(driver_id, event_type)
        drivers, trips, offers = (
            {
                id_: shape.validate_json(json, extra="forbid")
                for id_, json in dict(found[kind]).items()
                if json
            }
            for kind, shape in _SHAPES.items()
        )
        for driver_id, driver in drivers.items():
            state = state_of(driver)
            assert state in self._states.get(driver_id, _ANY_STATE), f"no move leads to {driver}"
            self._states[driver_id] = {state}
            check_fields(driver)
            check_sets(driver, dict(found["scores"][driver_id]), queue_name, has_products)
            check_pointers(driver, trips, offers)
        for offer_id, offer in offers.items():
            if "outcome" not in offer:
                assert drivers[offer["driver_id"]].get("offer_id") == offer_id, f"nobody holds {offer}"

    def _move(self, driver_id, event_type):
        before = self._states.get(driver_id, _ANY_STATE)
        moves = [move for move in MOVES if event_type in move.events]
        after = {move.steps[state] for move in moves for state in before if state in move.steps}
        assert after, f"{event_type} is no move for {driver_id}, from {before}"
        self._states[driver_id] = after


def check_fields(driver):
    state, present = state_of(driver), driver.keys() & STATE_FIELDS
    assert {*state.needs} <= present <= {*state.needs, *state.allows}, driver


def check_sets(driver, scores, queue_name, has_products):
    sets = state_of(driver).sets
    assert (scores.pop("standing", None) == queue_name) == ("line" in sets), driver
    assert not scores.pop("heard", None) or ("line" in sets and "away" not in sets), driver
    assert (scores.pop("away", None) is not None) == ("away" in sets), driver
    assert (scores.pop("breaks", None) is not None) == ("on_break" in driver), driver
    assert ("on_break" in driver) == (driver.get("away") == "break"), driver
    parts = [f":{product}" for product in driver.get("products", ["standard"])] if has_products else []
    ticketed = {name + part: str(driver["ticket"]) for name in {*sets} - {"away"} for part in ("", *parts)}
    assert scores == ticketed, driver


def check_pointers(driver, trips, offers):
    if offer_id := driver.get("offer_id"):
        offer = offers[offer_id]
        trip = trips[offer["trip_id"]]
        assert (offer["driver_id"], trip["status"]) == (driver["driver_id"], "searching"), driver
        assert offer_id in (trip["offer_id"], *trip.get("later_offers", ())), driver
    # The trip's record may have expired.
    if state_of(driver) is MATCHED and (trip := trips.get(driver["trip_id"])):
        assert (trip["status"], trip["driver_id"]) == ("matched", driver["driver_id"]), driver
