"""What a plan says that trips and places are worth."""

from rfifo.audit.model.queue import Part, Worths

# Money is kept to this many decimals, and this many digits in all.
_DECIMALS, _DIGITS = 9, 14


def expected_bin(part: Part, worths: Worths, net_earnings: float) -> int:
    reached = (number for number, least in enumerate(worths.least, 1) if net_earnings >= least)
    return next(reached, max(1, len(part.bins)))


def automatic_floor(part: Part, worths: Worths, place: int) -> float | None:
    for (_, last), least in zip(part.bins, worths.least, strict=False):
        if place <= last:
            return float(f"{round(least - worths.step, _DECIMALS):.{_DIGITS}g}")
    return None
