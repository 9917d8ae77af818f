import pytest

from rfifo.config.queue.files import load_queue_file
from rfifo.errors import UserError

QUEUE = "[queues.ord]\n"
ENTRY = QUEUE + '[[queues.ord.destinations]]\nname = "a"\ntrips_per_minute = 1\n'


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("drivers_per_minute = 5", "write a heading such as [queues.ord] above it"),
        ("[sfo]\npatience = 3", "write [queues.sfo]"),
        ("[queue.ord]", "did you mean queues?"),
        ("[queues]\npatience = 3", "write [queues.ord]"),
        ('[[queues]]\nname = "ord"', "write [queues.ord]"),
        (QUEUE + '[queues.ord.lot]\ntype = "Polygon"\ngrace_seconds = 1', "above the lot's table"),
        (ENTRY + "earnings = 4\npatience = 3", "directly below [queues.ord]"),
        (QUEUE + "[queues.ord.products.xl]\ngrace_seconds = 1", "directly below [queues.ord]"),
        (QUEUE + "earnings = 4", "belongs to a destination"),
        (QUEUE + "port = 80", "RFIFO_PORT"),
        (ENTRY + "fare = 40", "did you mean earnings?"),
        (QUEUE + "grace_minutes = 5", "grace_seconds = 300"),
        (QUEUE + "drivers_per_hour = 120", "drivers_per_minute = 2"),
        (QUEUE + "offerTimeout = 5", "did you mean offer_seconds?"),
        (QUEUE + "colour = 5", "docs/operate/configuration.md"),
        (QUEUE + "destinations = [{ name = 32, trips_per_minute = 1, earnings = 40 }]", 'name = "32"'),
        (QUEUE + 'live = "true"', "without quotes"),
        (QUEUE + "airport = “ord”", "at line 2, it has curly quotes"),
        ("```toml\n" + QUEUE + "```\n", "at line 1, it is the fence"),
        (QUEUE.replace("\n", "\r"), "line ends"),
        ('{"queues": {}}', "it is JSON"),
        ("queues:\n  ord:\n", "YAML"),
        ("time,fare,minutes\n", "rfifo trace"),
        (QUEUE + "airport = ord", "needs quotes"),
        (QUEUE + "live = True", "lower case"),
        (QUEUE + "offer_seconds = 1,5", "comma in a number"),
        (QUEUE + "offer_seconds = 15s", "no unit"),
        (QUEUE + "patience\u00a0= 3", "no-break"),
        (QUEUE + "patience = 3\npatience = 4\n", "given twice"),
        (QUEUE + 'lot_file = "C:\\maps\\lot.kml"', "backslash"),
    ],
)
def test_a_hint_names_the_cause_and_the_mend(tmp_path, text, hint):
    (tmp_path / "q.toml").write_text(text, encoding="utf-8")
    with pytest.raises(UserError) as error:
        load_queue_file(tmp_path / "q.toml")
    assert hint in str(error.value)
