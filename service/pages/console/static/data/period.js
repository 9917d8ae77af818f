// The periods that figures, trips and downloads can cover.

const minutesAgo = (minutes) => () => Date.now() - minutes * 60_000;

export const PERIODS = {
  quarter: { name: "Last 15 min", start: minutesAgo(15) },
  hour: { name: "Last hour", start: minutesAgo(60) },
  today: { name: "Today", start: () => new Date().setHours(0, 0, 0, 0) },
  all: { name: "All time" },
};

/** Null for all time. Today is the viewer's own day. */
export function periodStart(period) {
  const { start } = PERIODS[period];
  return start ? new Date(start()).toISOString() : null;
}
