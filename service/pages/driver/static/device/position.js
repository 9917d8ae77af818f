// The phone's position, as a join or a heartbeat carries it.

const OPTIONS = { enableHighAccuracy: true, timeout: 10_000 };

/** `code` is "position_insecure", "position_denied" or "position_unknown". */
export class NoPosition extends Error {
  constructor(code) {
    super(code);
    this.code = code;
  }
}

export function currentPosition() {
  return new Promise((resolve, reject) => {
    const found = ({ coords }) =>
      resolve({ latitude: coords.latitude, longitude: coords.longitude, accuracy_meters: coords.accuracy });
    const failed = (error) => reject(new NoPosition(codeOf(error)));
    navigator.geolocation.getCurrentPosition(found, failed, OPTIONS);
  });
}

function codeOf(error) {
  if (!isSecureContext) return "position_insecure";
  return error.code === error.PERMISSION_DENIED ? "position_denied" : "position_unknown";
}
