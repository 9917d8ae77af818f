"""Each contender in a reader's words: how it works, and what counts against it beside the figures."""

from typing import NamedTuple

from rfifo.simulation.contenders import PENALTY, Contender


class Account(NamedTuple):
    how: str
    drawback: str


FIRST_BEST = (
    "The first best is a bound from theory, and not a way to dispatch: drivers are sent on the best trips, "
    "with no line and no choice."
)
ACCOUNTS: dict[Contender, Account] = {
    "strict_fifo": Account(
        "First in, first out. Every trip is offered to the head of the line, and then to each next driver. "
        "Declining costs nothing.",
        "Drivers at the head can hold out for the best trips, so a modest trip may run out of offers.",
    ),
    "strict_fifo_penalty": Account(
        f"The same line, but {PENALTY.decline_limit} declines send a driver to the tail. This is the "
        "queue that punishes declines, which platforms commonly run today.",
        "It makes drivers take trips that they don't want, or lose their place.",
    ),
    "direct_fifo": Account(
        "A trip is first offered at the place in line where theory says that it is worth taking. While the "
        "line is shorter than that, nobody is offered it.",
        "It passes over the head of the line, so those who have waited longest never see most trips. It also "
        "depends on exact estimates: if they are off, it holds back trips that drivers would take.",
    ),
    "random": Account(
        "Each offer goes to a driver drawn from the whole line.",
        "Waiting earns nothing: a newcomer has the same chance as a driver who has waited for hours.",
    ),
    "randomized_fifo": Account(
        "The line has marked stretches, called bins. A trip's first offer goes to a driver drawn from the "
        "first bin, at the head, its second to one from the second bin, and so on. Declining costs nothing.",
        "The rider waits for each driver's answer in turn.",
    ),
    "randomized_fifo_overlap": Account(
        "The same bins, but a trip's first offers are all made at once. Of the drivers who say yes, the one "
        "with the earliest offer gets it.",
        "A driver can say yes and then lose the trip to one who was ahead.",
    ),
}
