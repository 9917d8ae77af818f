// What is on show is in the address, so that it can be bookmarked, shared and gone back to.

/** The queue's name, its product, and the driver, trip or rider that is looked up. Each may be null. */
export function currentRoute() {
  const given = new URLSearchParams(location.hash.slice(1));
  const kind = ["driver", "trip", "rider"].find((name) => given.get(name));
  const subject = kind ? { kind, id: given.get(kind) } : null;
  return { queue: given.get("queue"), product: given.get("product") || null, subject };
}

export function linkTo({ name, wantedProduct }, subject = null) {
  const parts = new URLSearchParams({ queue: name });
  if (wantedProduct) parts.set("product", wantedProduct);
  if (subject) parts.set(subject.kind, subject.id);
  return `#${parts}`;
}
