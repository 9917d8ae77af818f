// The phone's position, as a join or a heartbeat carries it.

const OPTIONS = { enableHighAccuracy: true, timeout: 10_000 };

export function currentFix() {
  return new Promise((resolve, reject) => {
    const found = ({ coords }) =>
      resolve({ latitude: coords.latitude, longitude: coords.longitude, accuracy_meters: coords.accuracy });
    const failed = (error) => reject(new Error(whatToDo(error)));
    navigator.geolocation.getCurrentPosition(found, failed, OPTIONS);
  });
}

function whatToDo(error) {
  if (!isSecureContext) return "This queue needs your position, which a browser gives only to a page on HTTPS.";
  return error.code === error.PERMISSION_DENIED
    ? "This queue needs your position. Allow this page to use your location."
    : "Your phone can't find its position. Try again under open sky.";
}
