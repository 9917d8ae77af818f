// What the phone keeps for one driver at one queue. It outlasts a reload, and all tabs share it.

export function stored(...names) {
  const key = JSON.stringify(["rfifo-driver", ...names]);
  // For a browser that is set to keep nothing, or has no room.
  let unsaved = null;
  return {
    get() {
      try {
        return unsaved ?? JSON.parse(localStorage.getItem(key));
      } catch {
        return null;
      }
    },
    set(value) {
      try {
        localStorage.setItem(key, JSON.stringify(value));
        unsaved = null;
      } catch {
        unsaved = value;
      }
    },
  };
}
