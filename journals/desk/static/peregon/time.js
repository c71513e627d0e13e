// Moscow time by the server's clock, whatever the browser's zone or clock says.

const MOSCOW = 3 * 3600_000;
export const DAY = 24 * 3600_000;
let serverStart = Date.parse(document.documentElement.dataset.now);
let browserStart = performance.now();

export function setServerTime(iso) {
  serverStart = Date.parse(iso);
  browserStart = performance.now();
}

export const now = () => serverStart + performance.now() - browserStart;
const moscowText = (time) => new Date(time + MOSCOW).toISOString();
export const clockText = (time = now()) => moscowText(time).slice(11, 19);
export const iso = (time) => `${moscowText(time).slice(0, 19)}+03:00`;

// «1420», «14:20», «14-20» or «14.20»: the latest such time up to `around`, or the next after it.
export function typedTime(text, { ahead = false, around = now() } = {}) {
  const parts = /^(\d{1,2})[\s:.,\-–жЖ]?(\d{2})$/.exec(text.trim());
  if (!parts || parts[1] > 23 || parts[2] > 59) return null;
  const midnight = Math.floor((around + MOSCOW) / DAY) * DAY - MOSCOW;
  const today = midnight + (parts[1] * 60 + Number(parts[2])) * 60_000;
  if (ahead) return [today - DAY, today, today + DAY].find((each) => each >= around - 3600_000);
  // A time a little ahead is a slip, to be refused as such, not yesterday's.
  return today > around + 6 * 3600_000 ? today - DAY : today;
}

// «20.12.2026 14:20», «20.12 14:20» or just a time.
export function typedMoment(text, options = {}) {
  const parts = /^(\d{1,2})[./](\d{1,2})(?:[./](\d{4}))?,?\s+(.+)$/.exec(text.trim());
  if (!parts) return typedTime(text, options);
  const [, day, month, year, time] = parts;
  const thisYear = Number(moscowText(now()).slice(0, 4));
  const years = year ? [Number(year)] : [thisYear, thisYear - 1, thisYear + 1];
  const [date] = years
    .map((each) => Date.UTC(each, month - 1, day))
    .sort((one, other) => Math.abs(one - now()) - Math.abs(other - now()));
  const exists = new Date(date).getUTCDate() === Number(day) && month >= 1 && month <= 12;
  return exists ? typedTime(time, { around: date - MOSCOW + DAY - 1 }) : null;
}
