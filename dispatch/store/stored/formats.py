"""The lowest format of each thing that a call can store. A queue's keys declare theirs in `config.queue`."""

from rfifo.dispatch.store.keys import FIRST_FORMAT

# An action's first use raises its queue to this format, which locks out replicas that would mishandle it.
# Only operators and platforms have these actions, and no other command can ask for a format. So whatever a
# driver's or rider's token stores must either do no harm to an older replica, or need a key of its own.
ACTION_FORMATS = {
    "remove": FIRST_FORMAT,
    # A replica of format 1 does not honour a ban. Queues with bans are stored in that format all the same.
    "ban": FIRST_FORMAT,
    "restore": FIRST_FORMAT,
    # These two store places as a join and a restore do. What else they keep, an older replica passes by.
    "import": FIRST_FORMAT,
    "restore_lost": FIRST_FORMAT,
    "pause": FIRST_FORMAT,
    # An older replica would let newcomers in, and would take the places of silent drivers.
    "close": 3,
    "freeze": 3,
    "reset_plan": FIRST_FORMAT,
    "recover": FIRST_FORMAT,
}
