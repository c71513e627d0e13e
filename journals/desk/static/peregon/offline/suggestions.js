// @ts-check
// The next number, the surnames and the prescribed words. All of it may be typed over.

import { dayOf, hm, spoken } from "./moments.js";
import { waiting } from "./notebook.js";

/** @import { RowKind } from "./entry.js" */
/** @import { Kept } from "./record.js" */
/**
 * @typedef {{officer: string, may_send: boolean, numbers: Record<string, number | null>,
 *   neighbours: Record<string, string>, trains: Record<string, any>[]}} Start
 * @typedef {{record: Kept, kind: RowKind, section: string, train: string, at: string}} Writing
 */

const GAP = "…";
const RUNS = ["to_km", "banker_km", "banker"];
/** @type {Record<string, string>} The movement that a telephonogram reports. */
const REPORTED = {
  departed: "departure",
  arrived: "arrival",
  passed: "pass",
  returned: "return",
  banker_returned: "banker_return",
};

/** @type {(one: string | undefined, other: string) => boolean} */
const isSameTrain = (one, other) => Number.parseInt(one ?? "", 10) === Number.parseInt(other, 10);
const newestFirst = () => waiting().toReversed();
const rowsAbout = (/** @type {string} */ train) =>
  newestFirst().filter((row) => isSameTrain(row.body.train, train));

/** @type {(writing: Writing) => Record<string, any> | undefined} */
const inRecord = ({ record, section, train }) =>
  record.start?.trains.find((each) => each.section === section && isSameTrain(each.train, train));

/** Numbers start again each day. Of a day before the record's, the last is not known here. */
function nextNumber(/** @type {Writing} */ { record, kind: { series }, at }) {
  if (!series) return "";
  const written = waiting()
    .filter((row) => dayOf(row.body.at) === dayOf(at))
    .flatMap(({ series: own, body }) => {
      if (own === series) return body.number ?? body.incoming?.number ?? [];
      return series === "ДУ-55" ? (body.notice_number ?? []) : [];
    });
  if (written.length) return Math.max(...written) + 1;
  if (dayOf(at) < dayOf(record.at)) return "";
  return (dayOf(at) === dayOf(record.at) ? (record.start?.numbers[series] ?? 0) : 0) + 1;
}

function neighbour(/** @type {Writing} */ { record, kind, section }) {
  const { type } = kind.fixed;
  const isOrder = type === "order";
  const earlier = newestFirst()
    .filter((row) => row.body.type === type && (isOrder || row.section === section))
    .map(({ body }) => body.incoming?.signed_by ?? body.received_by);
  return earlier.find(Boolean) ?? (isOrder ? "" : record.start?.neighbours[section]);
}

function ownTime(/** @type {Writing} */ writing) {
  const { kind, train } = writing;
  if (!kind.key.startsWith("out ")) return "";
  const event = REPORTED[kind.fixed.kind];
  const moved = rowsAbout(train).find((row) => row.body.event === event);
  const at = moved?.body.at ?? inRecord(writing)?.[event];
  return at ? hm(at) : "";
}

/** @type {(writing: Writing) => Record<string, string | number | undefined>} */
export const suggested = (writing) => ({
  number: nextNumber(writing),
  "incoming.number": nextNumber(writing),
  signed_by: newestFirst()[0]?.body.signed_by ?? writing.record.start?.officer,
  received_by: neighbour(writing),
  "incoming.signed_by": neighbour(writing),
  station_track: rowsAbout(writing.train).find((row) => row.body.station_track)?.body.station_track,
  time: ownTime(writing),
});

/** @type {(record: Kept, train: string) => string | undefined} */
export const sectionOf = (record, train) =>
  rowsAbout(train)[0]?.section ??
  record.start?.trains.find((each) => isSameTrain(each.train, train))?.section;

/**
 * How the train runs is said in its request, and repeated by what follows.
 * @type {(writing: Writing, body: Record<string, any>) => string}
 */
export function words(writing, body) {
  const { record, kind, section, train } = writing;
  if (!kind.words) return "";
  const request = rowsAbout(train).find(
    (row) => row.section === section && row.body.kind === "request",
  );
  const known = kind.fixed.kind === "request" ? {} : (request?.body ?? inRecord(writing));
  const said = { ...known, ...body };
  const run = RUNS.find((name) => said[name]) ?? "";
  /** @type {Record<string, any>} */
  const gaps = {
    train,
    time: body.time && spoken(body.time),
    km: String(said[run] ?? "").replace(".", ","),
    staffs: body.staffs,
    then_request: body.then_request,
  };
  const text =
    (kind.words[`${said.track ?? 0} ${run}`] ?? kind.words[""]) +
    (body.then_request ? record.stationery.then_request : "");
  const filled = text.replace(/\{(\w+)\}/g, (_, name) => gaps[name] || GAP);
  return kind.address ? `${kind.address}. ${filled}` : filled;
}
