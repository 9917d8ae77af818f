"""The columns of the comparison's tables, each with what it means."""

from typing import NamedTuple

from rfifo.simulation.results.result import Figures
from rfifo.simulation.surge import AFTER_SURGE_MINUTES

NO_FIGURE = "-"
PAYOFF_MEANING = (
    "A payoff is a driver's net earnings from a trip, less the cost of their wait in line. One who sees the "
    "line and turns away gets 0."
)


class Column(NamedTuple):
    heading: str
    figure: str
    form: str
    meaning: str

    def shown(self, figures: Figures) -> str:
        figure = figures.get(self.figure)
        return NO_FIGURE if figure is None else format(figure, self.form)


_TRIPS = Column("Trips a minute", "throughput", ",.2f", "Trips that got a driver.")
_PAYOFF = Column("Mean payoff", "mean_payoff", "z,.1f", PAYOFF_MEANING)
_PAYOFF_SD = Column(
    "Payoff SD",
    "payoff_sd",
    ",.1f",
    "The spread of payoffs, as a standard deviation. The smaller it is, the less pay hangs on luck.",
)
_SD_WITHIN_HOUR = Column(
    "Payoff SD within the hour",
    "payoff_sd_within_hour",
    ",.1f",
    "The spread among drivers who joined in the same hour. No mechanism evens out good and bad hours.",
)
_DRIVERS_WAIT = Column(
    "Driver's wait, min",
    "mean_wait_minutes",
    ",.1f",
    "The mean time from joining the line to getting a trip.",
)
_RIDERS_WAIT = Column(
    "Rider's wait, s", "mean_match_seconds", ",.1f", "The mean time from a request to getting a driver."
)

MAIN = (
    _TRIPS,
    Column(
        "Share of first best",
        "share_of_best",
        ".0%",
        "Those trips, as a share of the most that the mean rates allow. A run can pass 100% by chance.",
    ),
    Column(
        "Net revenue a minute",
        "net_revenue",
        "z,.1f",
        "The net earnings of all those trips, less what waiting drivers cost the platform. Net earnings are "
        "what a trip pays, less the cost of the driver's time on it.",
    ),
    Column("Drivers in line", "queue_length", ",.0f", "The line's mean length."),
    _PAYOFF,
    _PAYOFF_SD,
    _DRIVERS_WAIT,
    _RIDERS_WAIT,
)
DETAILS = (
    Column(
        "Rider's p90 wait, s",
        "p90_match_seconds",
        ",.1f",
        "Nine in ten of the riders who got a driver waited no longer than this.",
    ),
    Column("Riders who left", "cancelled", ",.0f", "Riders who cancelled while they waited for a driver."),
    Column(
        "Offers shown a trip",
        "offers_shown_per_trip",
        ",.1f",
        "How many drivers were interrupted for each trip requested. Offers declined for them don't count.",
    ),
    Column(
        "Yeses lost a trip",
        "yeses_lost_per_trip",
        ",.2f",
        "How often, for each trip requested, a driver said yes but one ahead took it, or the rider left.",
    ),
    _SD_WITHIN_HOUR,
    Column(
        "Learned cost an hour",
        "learned_cost_per_hour",
        ",.1f",
        "What an hour is worth to drivers, as the queue judged it from their answers.",
    ),
)
SURGE = (
    Column("Trips a minute before", "throughput_before_surge", ",.2f", "Trips served before fares changed."),
    Column(
        f"In the {AFTER_SURGE_MINUTES} minutes after",
        "throughput_after_surge",
        ",.2f",
        "Trips served a minute once fares were back to normal.",
    ),
    Column(
        "Share of the usual",
        "surge_recovery",
        ".0%",
        "The second as a share of the first. It is low if drivers go on holding out for the surge's fares.",
    ),
)
OF_PRODUCT = (
    _TRIPS,
    Column("Trips requested", "trips", ",.0f", "This product's requests in the measured time."),
    _RIDERS_WAIT,
    _DRIVERS_WAIT,
    _PAYOFF,
    _PAYOFF_SD,
    _SD_WITHIN_HOUR,
)
