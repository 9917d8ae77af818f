// The mechanisms, as in dispatch/mechanism/table.py. Other files ask for a trait or a sentence, and not for a name.
// `caption` stands over the console's line, `rule` is in its list of rules, and `whyYou` is for a driver with an offer.

const MECHANISMS = {
  strict_fifo: {
    caption: "Strict FIFO: a trip is offered to each driver in turn, from the head.",
    rule: "A trip is offered to each driver in turn, from the head of the line.",
    whyYou: "Trips go down the line in order, and you are the first free driver who has not had this one.",
  },
  direct_fifo: {
    caption: "Direct FIFO: a trip's offers start at the first place where it is worth taking.",
    rule: "A trip is offered to each driver in turn, from the first place where it is worth taking.",
    whyYou: "A trip skips to the places where it is worth taking, and you are the first free driver there.",
  },
  random: {
    caption: "Random dispatch: each offer is drawn from the whole line.",
    rule: "Each offer goes to a random driver, anywhere in the line.",
    whyYou: "Each trip goes to a free driver drawn at random from the whole line.",
  },
  randomized_fifo: {
    hasBins: true,
    caption: "Randomized FIFO: a trip's first offer goes to a random driver in bin 1, its second to one in bin 2, and so on.",
    overlapCaption: "Randomized FIFO with overlap: several bins are asked at once, and the earliest offer with a yes wins.",
    rule: "A trip's first offer goes to a random driver in bin 1, its second to one in bin 2, and so on.",
    whyYou: "Each offer of a trip goes to a group further down the line.",
  },
};

/** A page that stays open across an upgrade may meet a mechanism that it doesn't know. */
export const traitsOf = (name) => MECHANISMS[name] ?? { caption: "", rule: "", whyYou: "" };
