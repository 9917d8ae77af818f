import pytest


@pytest.fixture
def trips_file(tmp_path):
    """Forty trips, a minute apart."""
    rows = [f"2030-05-01 08:{n:02}:07,zone {n % 3},{20 + n % 3 * 9},{10 + n % 3}" for n in range(40)]
    (tmp_path / "trips.csv").write_text("\n".join(["time,destination,earnings,minutes", *rows]))
    return tmp_path / "trips.csv"
