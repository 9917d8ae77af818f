"""The product column, which is read only when asked for."""

from collections import Counter

import pytest

from rfifo.config.live.plan import configured_plan
from rfifo.config.queue.files import load_one_queue
from rfifo.errors import UserError
from rfifo.trace import ReadOptions, read_trace


def trips_of(*products, column="Product"):
    rows = (f"2030-05-01 08:{n:02}:07,zone,{20 + n},10,{name}" for n, name in enumerate(products))
    return "\n".join([f"time,destination,earnings,minutes,{column}", *rows])


def products_in(trace):
    return [trip.product for trip in trace.trips]


def test_the_column_changes_nothing_until_it_is_asked_for(read):
    trace = read(trips_of("go", "xl"))
    assert trace.trips == [(0, "zone", 20, 10), (60, "zone", 21, 10)]
    assert not trace.queue.products


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        (["Go", "XL", "go ", ""], ["standard", "xl", "standard", "standard"]),
        (["xl", "xl", "Standard"], ["xl", "xl", "standard"]),
        (["", ""], ["standard", "standard"]),
        (
            ["a", "a", "Van+", "van", "Eléc. d'or", "大型", "standard!"],
            ["standard", "standard", "van-2", "van", "elec-d-or", "product", "standard-2"],
        ),
    ],
)
def test_names_are_made_valid_and_stay_apart(read, labels, names):
    assert products_in(read(trips_of(*labels), products=True)) == names


def test_the_rarest_of_too_many_products_are_merged(read):
    trace = read(trips_of("go", "go", *(f"p{n:02}" for n in range(20))), products=True)
    assert len(trace.queue.products) == 16
    assert Counter(products_in(trace)).most_common(2) == [("other", 5), ("standard", 2)]


def test_an_unusual_column_must_be_named(read):
    text = trips_of("go", "go", "xl", column="tier")
    with pytest.raises(UserError, match="--column product=NAME"):
        read(text, products=True)
    assert products_in(read(text, columns={"product": "tier"})) == ["standard", "standard", "xl"]


@pytest.mark.parametrize("suffix", ["csv", "jsonl", "parquet"])
def test_products_reach_the_clean_trace_and_the_queue_file(save, trace_command, tmp_path, suffix):
    file = save(trips_of("Go", "Go", "Big Van", "Go", "Go"))
    clean, queue = tmp_path / f"clean.{suffix}", tmp_path / "q.toml"
    ran = trace_command(file, "--products", "--out", clean, "--to-queue", queue, "--drivers-per-minute", 5)
    assert not ran.status, ran.err
    options = ReadOptions(products=True)
    assert read_trace(clean, options).trips == read_trace(file, options).trips
    figures = {
        name: (own.drivers_per_minute, own.destinations[0].trips_per_minute)
        for name, own in load_one_queue(queue)[1].given_by_product.items()
    }
    assert figures == {"standard": (5, 1), "big-van": (1, 0.25)}
    assert configured_plan(load_one_queue(queue)[1]).drivers_per_minute == 5 - 0.25
