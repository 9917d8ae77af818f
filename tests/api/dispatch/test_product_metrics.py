"""The series that have a product label."""


def test_each_product_has_its_own_series_beside_the_totals(service):
    queue = service.new_queue(offer_seconds=600.0, products={"xl": {"bins": [[1, 2]]}})
    queue.join("a", "b")
    queue.join("c", products=["standard", "xl"])
    queue.answer(queue.request(product="xl")["offer"], "accept")
    queue.request(product="xl")

    def standard_xl_and_total(name, **labels):
        labels["queue"] = queue.name
        own = (service.metric(f"rfifo_product_{name}", product=each, **labels) for each in ("standard", "xl"))
        return (*own, service.metric(f"rfifo_{name}", **labels))

    assert standard_xl_and_total("queue_length") == (2, 0, 2)
    assert standard_xl_and_total("waiting_trips") == (0, 1, 1)
    assert standard_xl_and_total("trips_total", outcome="matched") == (0, 1, 1)
    assert standard_xl_and_total("offers_total", outcome="accepted") == (0, 1, 1)
    assert service.metric("rfifo_product_bin_last_place", queue=queue.name, product="xl") == 2


def test_a_queue_without_products_has_none(service):
    queue = service.new_queue()

    assert service.metric("rfifo_queue_length", queue=queue.name) == 0
    assert service.metric("rfifo_product_queue_length", queue=queue.name) is None
