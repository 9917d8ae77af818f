// A driver's products, floors and plate. The service forgets them with the stay, so the phone keeps them for the next.

export const STANDARD = "standard";

export function choicesOf(driver) {
  const plate = driver?.metadata?.plate;
  return {
    products: driver?.products ?? [STANDARD],
    floor: driver?.min_net_earnings ?? null,
    isAutomatic: driver?.auto_floor ?? false,
    plate: typeof plate === "string" ? plate : "",
  };
}

/** Without the products that the driver can no longer serve. */
export function within(choices, allowedProducts) {
  const products = choices.products.filter((name) => allowedProducts.includes(name));
  return { ...choices, products: products.length ? products : [STANDARD] };
}

export const floorFields = ({ floor, isAutomatic }) => ({ min_net_earnings: floor, auto_floor: isAutomatic });

/** `metadata` is what the stay has so far, which a platform may have given. */
export function carFields({ products, plate }, metadata) {
  return { products, metadata: { ...metadata, plate: plate || undefined } };
}

/** Reads "25,50", "25.50" and "$1,250.50" alike. Null for no text, and NaN unless there is just one way to read it. */
export function readAmount(text) {
  const bare = text.normalize("NFKC").replace(/^\s*\p{Sc}|\p{Sc}\s*$/u, "").trim();
  if (!text.trim()) return null;
  if (/^-?(\d+|\d*[.,]\d{1,2})$/.test(bare)) return Number(bare.replace(",", "."));
  // "2,550" alone could be either, but not with cents or a second group after it.
  const [, units, separator, point, cents] = /^(-?\d{1,3}([., ])\d{3}(?:\2\d{3})*)(?:([.,])(\d{1,2}))?$/.exec(bare) ?? [];
  if (!units || point === separator) return NaN;
  const groups = units.split(separator);
  return point || separator === " " || groups.length > 2 ? Number(`${groups.join("")}.${cents ?? 0}`) : NaN;
}
