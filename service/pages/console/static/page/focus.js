// Someone who works by keyboard must not be sent back to the top because what they stood on has gone.

const canHold = (node) => node.isConnected && node.checkVisibility();

/** Runs `change`. If that takes the focus away, it goes to the nearest part of the page that is still there. */
export function keepingFocus(change) {
  const trail = trailOf(document.activeElement);
  change();
  if (document.activeElement === trail[0] || document.activeElement === document.body) focusAlong(trail);
}

/** The node, the parts of the page around it that can take the focus, and last the page's main part. */
export function trailOf(node) {
  const trail = node === document.body ? [] : [node];
  while (trail.length && (node = node.parentElement?.closest("[tabindex]"))) trail.push(node);
  return trail.length ? [...trail, document.querySelector("main")] : [];
}

export function focusAlong(trail) {
  const home = trail.find(canHold);
  if (home !== document.activeElement) home?.focus({ preventScroll: true });
}
