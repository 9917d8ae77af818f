// The console's terms, for someone who never read the paper. `inText` finds a term in a sentence.

export const GLOSSARY = {
  line: {
    name: "The line",
    meaning: "The drivers who wait for a trip, in the order in which they joined. Place 1 is the head, and the last place is the tail. A driver who is away still fills a place.",
    inText: /\b(place|tail)\b/i,
  },
  waiting: {
    name: "Riders waiting",
    meaning: "Trips that can be offered to nobody at this moment, because no eligible driver is free or the queue is paused. A trip that is on offer is not counted.",
  },
  equilibrium: {
    name: "Equilibrium",
    meaning: "The length at which the line is expected to settle: the wait is then so long that one more driver would do as well by leaving without a trip. The mark on the bar shows it. A line that stays well over it has more drivers than the trips can pay for.",
  },
  matched: {
    name: "Trips matched",
    meaning: "The trips that found a driver, as a share of those that found one, went unfulfilled, still wait, or were given up by a rider who waited. Any other cancel during a search is left out. The mark is what the plan expects, which is under 100% when there are more trips than drivers.",
  },
  matchTime: {
    name: "Time to match",
    meaning: "How long a rider waited, from asking for a trip until a driver had it. While a rider has waited for longer than the average, their wait is shown. The bars run from short waits to long ones, in uneven steps. “9 in 10 within” is rounded up to the next step.",
  },
  driverWait: {
    name: "Drivers' wait",
    meaning: "How long a driver stood in line, from joining until they had a trip. Only drivers who were matched in this period count, not those who still wait or who left. The bars run from short waits to long ones, in uneven steps.",
  },
  offer: {
    name: "Offer",
    meaning: "One trip, shown to one driver for a short time. It is open until they accept or decline, the time runs out, or the service withdraws it. A trip is “waiting” while there is no driver to offer it to.",
    inText: /\boffers?\b/i,
  },
  bin: {
    name: "Bin",
    meaning: "A stretch of places in the line. A trip's first offer goes to a random driver in bin 1, its second to one in bin 2, and so on. A modest trip thus skips ahead to drivers who want it, before the rider gives up.",
    inText: /\bbins?\b/i,
  },
  noBin: {
    name: "No bin",
    meaning: "Offers that were not drawn from a bin. Once a trip has tried every bin that the line reaches, its further offers are drawn from the last of them and all places behind it. Under a mechanism without bins, every offer counts here.",
  },
  net: {
    name: "Net earnings",
    meaning: "What a trip pays the driver, less the cost of the time that it takes, plus any value that the queue puts on where it ends. Trips are ranked by it. Money is in the queue's own unit.",
    inText: /\bnet\b/i,
  },
  takesNet: {
    name: "Takes net",
    meaning: "The least net earnings (a trip's pay, less the cost of the driver's time) that the plan expects a driver in this bin to accept. For anything less, they do better by waiting. It is a forecast, and binds nobody.",
  },
  accepted: {
    name: "Accepted",
    meaning: "Accepted offers, as a share of those that were accepted, were declined or ran out. Offers that the service withdrew are left out.",
  },
  plan: {
    name: "Plan",
    meaning: "Where the bins lie, and what is expected of them. The service works it out from how often trips and drivers arrive: as measured lately (live estimates), or as the rules state (configured figures). Pinned bins are fixed by the rules.",
    inText: /\bplans?\b/i,
  },
  binTrips: {
    name: "A bin's trips",
    meaning: "The recent trips that the plan expected this bin to take. Older ones count for less. Each was taken at an earlier offer than this bin's, at this bin's, at a later one, or not at all, because it went unfulfilled or its rider gave up. Trips that the plan expected nobody to take are left out.",
  },
  reach: {
    name: "Reach",
    meaning: "How many offers a trip of this bin gets at once. It is as many as four in five of the bin's recent matches needed, and always enough to ask the bin itself.",
    inText: /\breach\b/i,
  },
  learnedCost: {
    name: "Learned cost",
    meaning: "What drivers' answers say that an hour of their time is worth: the less it is, the longer they hold out for a better trip. It takes about a hundred answers, moves slowly, and stays within a factor of four of the configured cost.",
    inText: /\blearned cost\b/i,
  },
  held: {
    name: "Held yes",
    meaning: "With overlap, a trip is offered to several bins at once. A driver's yes is held until the trip's earlier offers end, and it wins if none of those is accepted. Losing costs the driver nothing.",
    inText: /\b(held|overlap)\b/i,
  },
  away: {
    name: "Away",
    meaning: "The driver left the parking lot, their phone went silent, or they missed too many offers. They get no offers, and keep their place until their grace, the time that they may spend away, is used up.",
    inText: /\b(away|grace)\b/i,
  },
  break: {
    name: "Break",
    meaning: "Time off that a driver asked for, out of an allowance for each stay. They keep their place, move up, may leave the lot, and get no offers.",
    inText: /\bbreaks?\b/i,
  },
  lane: {
    name: "Trips on offer",
    meaning: "Each row below is one trip, with its destination and its net earnings: its pay, less the cost of the driver's time. A solid dot is an open offer, under the place of the driver who has it. A ring is an offer that ended, and a diamond is a held yes.",
  },
  floor: {
    name: "Floor",
    meaning: "The least net earnings that a driver wants. An offer below it is declined for them at once. A standing floor is an amount that the driver set. The suggested floor is what their place is worth, and an automatic floor follows that as they move up. An automatic floor lets through a trip that has tried every bin or is on its last offer, and missing that one does not count against the driver.",
    inText: /\bfloor\b/i,
  },
  eligible: {
    name: "Eligible",
    meaning: "Able to get this offer: the driver serves the trip's product, has no other offer, is not away, has not had this trip before, and is not excluded from it.",
    inText: /\beligible\b/i,
  },
  unfulfilled: {
    name: "Unfulfilled",
    meaning: "The trip ended without a driver. Either it used up the rider's patience, which is the most offers that a trip gets, or no driver came free in time.",
    inText: /\b(unfulfilled|patience)\b/i,
  },
  product: {
    name: "Product",
    meaning: "A kind of trip that only some drivers serve, such as a large car. Each product sees its own drivers, in the order of the one line, and has its own bins.",
    inText: /\b(products?|serves?)\b/i,
  },
  metadata: {
    name: "Metadata",
    meaning: "Facts that the platform attached to a driver or a trip, such as a plate or a door. They have no effect on who gets an offer.",
    inText: /metadata/i,
  },
  log: {
    name: "Log",
    meaning: "The queue's record of everything that happened, one event at a time. It has a fixed length, so the oldest events drop out.",
    inText: /\blog\b/i,
  },
};
