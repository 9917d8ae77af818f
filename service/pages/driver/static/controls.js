// What each button does.

import { byId, setNotice } from "./dom.js";

export function connectControls(shift, onError) {
  /** A second press does nothing while the first is under way. The control is not disabled, so it keeps the focus. */
  async function run(control, action) {
    if (control.ariaDisabled === "true") return;
    control.ariaDisabled = "true";
    setNotice(byId("problem"), "");
    try {
      await action();
    } catch (error) {
      onError(error);
      scrollTo(0, 0);
    }
    control.ariaDisabled = null;
    if (!control.offsetParent) byId("headline").focus();
  }
  const onPress = (id, action) =>
    byId(id).addEventListener("click", (event) => {
      event.preventDefault();
      if (event.target.form?.reportValidity() ?? true) run(event.target, action);
    });

  onPress("join", () => shift.join(joinChoices()));
  onPress("come-back", () => shift.comeBack());
  onPress("accept", () => shift.answer("accept"));
  onPress("decline", () => shift.answer("decline"));
  onPress("start", () => shift.actOnTrip("start"));
  onPress("release", () => confirm("Back out? You will not get your place back.") && shift.actOnTrip("release"));
  onPress("leave", () => confirm("Leave the line? You will lose your place.") && shift.leave());
  onPress("save-floor", () => shift.setFloor(floorChoices()));
}

function joinChoices() {
  const products = [...byId("products").querySelectorAll(":checked")].map((box) => box.value);
  if (!products.length) throw new Error("Choose at least one kind of trip.");
  const plate = byId("plate").value.trim();
  return { products, ...(plate && { metadata: { plate } }) };
}

function floorChoices() {
  const { value } = byId("own-floor");
  return { min_net_earnings: value === "" ? null : Number(value), auto_floor: byId("auto-floor").checked };
}
