import pytest

from rfifo.config.lot.polygons import Lot
from rfifo.config.queue.files import load_one_queue, load_queue_file
from rfifo.config.queue.keys import QueueConfig
from rfifo.errors import UserError


def test_the_sample_is_ohare_at_twelve_trips_and_ten_drivers_a_minute():
    name, config = load_one_queue(None)
    assert (name, len(config.destinations), config.drivers_per_minute) == ("ord", 77, 10)
    assert sum(entry.trips_per_minute for entry in config.destinations) == pytest.approx(12)
    assert config.warnings() == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_as_any_editor_saves_it(tmp_path, encoding):
    text = '[queues.zrh]\r\ndestinations = [{ name = "Zürich", trips_per_minute = 1, earnings = 60 }]\r\n'
    (tmp_path / "q.toml").write_bytes(text.encode(encoding))
    assert load_queue_file(tmp_path / "q.toml")["zrh"].destinations[0].name == "Zürich"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("patiense = 3", "queues.a.patiense: unknown key; did you mean patience?"),
        ("patience = 0", "queues.a.patience: Input should be greater than or equal to 1"),
        ('patience = "12"', "queues.a.patience: Input should be a valid integer"),
        ("offer_seconds = nan", "queues.a.offer_seconds"),
        ("decline_limit = 3", "queues.a.decline_limit: only mechanism"),
        ("platform_cost_per_hour = 21", "may not be above driver_cost_per_hour"),
        ("bins = [[5, 9], [1, 2]]", "queues.a.bins: give [first, last] places in line order"),
        ('destinations = [{ name = "x", earnings = 1 }]', "destinations[0].trips_per_minute: Field required"),
        ("patience = ", "line 2"),
        ('[queues."a b"]', "queues.a b"),
    ],
)
def test_a_mistake_is_named(tmp_path, line, message):
    (tmp_path / "q.toml").write_text(f"[queues.a]\n{line}\n")
    with pytest.raises(UserError) as error:
        load_queue_file(tmp_path / "q.toml")
    assert message in str(error.value)
    assert "q.toml" in str(error.value)


@pytest.mark.parametrize(("patience", "bins"), [(1, 1), (3, 2), (12, 6), (100, 6)])
def test_half_the_patience_goes_to_bins(patience, bins):
    assert QueueConfig(patience=patience).bin_limit == bins


def test_bins_that_leave_no_offer_to_spare_get_a_warning():
    (warning,) = QueueConfig(patience=4, max_bins=4).warnings()
    assert warning.startswith("max_bins leaves no offer to spare")


def test_a_lot_may_have_holes():
    def square(low, high):
        return [[low, low], [high, low], [high, high], [low, high], [low, low]]

    lot = Lot(type="Polygon", coordinates=[square(0, 9), square(4, 5)])
    assert [lot.contains(at, at) for at in (-1, 2, 4.5, 7, 10)] == [False, True, False, True, False]
