// @ts-check
// Moscow times as the books write them.

import { iso } from "../time.js";

const moscow = (/** @type {string} */ at) => iso(Date.parse(at));
export const dayOf = (/** @type {string} */ at) => moscow(at).slice(0, 10);
export const hm = (/** @type {string} */ at) => moscow(at).slice(11, 16);
export const dateOf = (/** @type {string} */ at) => dayOf(at).split("-").reverse().join(".");
export const stamped = (/** @type {string} */ at) => `${dateOf(at)} ${hm(at)}`;
export const spoken = (/** @type {string} */ at) => `${hm(at).replace(":", " ч ")} минут`;

/** With its date, unless that is the day of `beside`. */
export const timeBeside = (/** @type {string} */ at, /** @type {string} */ beside) =>
  dayOf(at) === dayOf(beside) ? hm(at) : `${dateOf(at).slice(0, 5)} ${hm(at)}`;
