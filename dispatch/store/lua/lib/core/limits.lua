-- The figures that no rule sets. Those that Python needs too are in `shared`, which scripting/scripts.py makes.
return {
  PULSE_MS = 200, -- how often a queue with timers is swept
  LEASE_MS = 500, -- how long a silent sweeper keeps the job
  STANDBY_MS = 800, -- how often a worker that stands by looks
  ROSTER_MS = 1000, -- how long a silent worker keeps its share of the queues
  OUTAGE_MS = 1000, -- a longer gap between sweeps is an outage
  BUSY_LOOK_MS = 1000, -- how often a follower of the log looks for unannounced events while timers run,
  IDLE_LOOK_MS = 30000, -- and while none does
  HIDDEN_TRIPS = 3, -- a floor may hide this many trips from a driver who makes no call,
  HIDDEN_OFFER_TIMES = 20, -- and for this many times offer_seconds
  MAX_STRAYS = 3, -- this many positions in a row outside the lot use no grace,
  STRAY_MS = 60000, -- if the next is inside within this, or within away_after_seconds
  NEWS_MS = 60000, -- how long floors' declines leave other news of an offer in a driver's state
  MAX_RESTORES = 3, -- how often cancels give the same place back
  UNHEARD_MS = 300000, -- the least time that a driver has to be heard from, after an import or a restore of all
  CLOCKS_APART_MS = 60000, -- an import's joined_at may lie this far ahead, and counts as now
  LISTED_BANS = 100, -- how many bans a checkpoint can hold
  RIDER_HOLD_MS = 900000, -- how long a match that has not started counts toward its rider's cap
  LONGEST_RIDE_MS = 43200000, -- how long a started trip is remembered, under complete_trips
  WORK_LIMIT = 2000, -- what one script may do, in the units of work.lua, and the cost of
  EVENT_WORK = 20, -- a change that is logged,
  LOOK_WORK = 20, -- a look at a waiting trip or a passed deadline,
  TRIP_WORK = 35, -- a trip in a checkpoint or a delete,
  OFFER_WORK = 8, -- each of its later offers in a checkpoint,
  DELETE_WORK = 8, -- and deleting a driver or an offer
  BYTES_IN_WORK = 150, -- a reply of this size costs one unit
  LOG_STRETCH = 5, -- how many events are read before the work is counted again
  SAMPLE_MS = 300000, -- how often the counters are sampled: every time zone's midnight is on this beat
  SAMPLES_KEPT_MS = 172800000,
  REVISIONS_KEPT = 100,
  DAY_MS = 86400000,
  ARCHIVE_BATCH = 5000, -- this many events are archived without waiting for --archive-seconds
  ARCHIVE_LOOK_MS = 15000, -- how often an archive looks anyway, since older replicas do not say that the log fills
  ARCHIVE_ON_MS = 3600000, -- how long an archive counts as on after its last worker has stopped
  DELETED_LOG_MS = 604800000, -- how long a deleted queue's log is kept for an archive that can't be reached
  CACHED_QUEUES = 2000,
}
