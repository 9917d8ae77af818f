"""The checks of each type of event, in the order in which they run."""

from collections.abc import Callable

from rfifo.audit.checks import answers, floors, history, offers, queue, rides, sequence, trips
from rfifo.audit.checks.line import bans, breaks, losses, pauses, places
from rfifo.audit.checks.state import AuditState
from rfifo.audit.favour.draws import SETTLE_DRAWS
from rfifo.audit.model.queue import Event

Check = Callable[[AuditState, Event], object]

# What a check raises for an event that lacks a field, has an absurd one, or names something unknown.
MISFIT = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError)

# For every event that has one before it.
BETWEEN_EVENTS: tuple[Check, ...] = (
    sequence.check_number,
    sequence.check_last_script_finished,
    answers.check_cause_of_withdrawal,
    floors.check_verdict_is_kept,
)

# Events of other types change nothing that an offer depends on.
BY_TYPE: dict[str, tuple[Check, ...]] = {
    "queue_configured": (queue.configure, history.note_rules, breaks.note_rules),
    "plan_changed": (queue.change_plan,),
    "queue_paused": (queue.pause, pauses.set_switches),
    "queue_resumed": (queue.resume, pauses.set_switches),
    "outage_ended": (pauses.note_outage,),
    "backup_restored": (queue.restore_backup,),
    "backlog_started": (queue.start_backlog,),
    "backlog_cleared": (queue.clear_backlog, trips.check_nothing_stands_still),
    "clock_stepped_back": (queue.step_clock_back, bans.step_clock_back, pauses.step_clock_back),
    "driver_joined": (
        history.forget_the_old,
        places.check_newcomer,
        places.check_earlier_wait,
        bans.check_not_banned,
        pauses.check_line_is_open,
        places.join,
        places.note_floor,
        floors.note,
    ),
    "floor_set": (places.note_floor, floors.note),
    "driver_rejoined": (
        history.forget_the_old,
        places.check_in_line,
        places.check_decline_limit,
        breaks.carry_to_new_place,
        places.send_to_tail,
        losses.note_forfeit,
    ),
    "driver_restored": (
        places.check_right_to_place,
        losses.check_restore,
        bans.check_not_banned,
        breaks.carry_to_new_place,
        places.restore,
    ),
    "products_set": (places.check_new_products, places.set_products),
    "driver_away": (places.check_in_line, pauses.check_silence, breaks.start, places.go_away),
    "break_ended": (breaks.end,),
    "driver_returned": (breaks.check_has_ended, places.come_back),
    "driver_left": (
        places.check_holds_no_offer,
        places.check_grace,
        pauses.check_loss,
        breaks.check_has_ended,
        losses.note_departure,
        places.leave,
    ),
    "driver_removed": (
        breaks.check_has_ended,
        places.check_holds_no_offer,
        places.leave,
        bans.impose,
        losses.note_forfeit,
    ),
    "ban_lifted": (bans.lift,),
    "trip_requested": (history.forget_the_old, trips.request, trips.check_expected_bin),
    "trip_waiting": (trips.wait,),
    "trip_started": (rides.check_not_ended, trips.start, rides.note_start),
    "trip_completed": (rides.check_not_ended, rides.complete),
    "earnings_set": (rides.set_earnings,),
    "trip_released": (rides.check_not_ended, trips.check_not_started, trips.release, places.note_release),
    "trip_cancelled": (
        rides.check_not_ended,
        rides.check_cancel_tells_of_start,
        trips.cancel,
        rides.note_end_with_no_ride,
    ),
    "trip_unfulfilled": (trips.give_up, rides.note_end_with_no_ride),
    "offer_made": (
        offers.count,
        offers.check_turn,
        offers.check_choice,
        offers.check_driver_may_have_it,
        offers.check_no_older_trip_waits,
        floors.judge_offer,
        offers.note_draw,
        offers.make,
    ),
    "offer_declined": (answers.end_offer, floors.check_trip_is_below),
    "offer_expired": (answers.end_offer, pauses.check_miss),
    "offer_withdrawn": (answers.withdraw,),
    "offer_held": (answers.hold,),
    "offer_accepted": (answers.accept, places.check_holds_no_offer, places.leave, losses.note_match),
}


def check_and_apply(audit: AuditState, event: Event) -> None:
    for check in BY_TYPE.get(event["type"], ()):
        check(audit, event)
    if event["type"] in SETTLE_DRAWS:
        audit.draws.follow(event)
