// Brings an element up to date in place, so that focus and half-typed input survive.
// A node with another data-key is another thing: it is replaced, never reused.

const OWN_ATTRIBUTES = new Set(["open", "aria-invalid"]);
const identity = (node) => `${node.nodeName} ${node.dataset?.key ?? node.name ?? ""}`;

function copyAttributes(old, fresh) {
  // What Enter would send from a form must not change while the person is in it.
  const inUse = old.form?.contains(document.activeElement) && old.form.dataset.calls !== "[]";
  const kept = (name) =>
    OWN_ATTRIBUTES.has(name) ||
    (name === "value" && inUse) ||
    (name === "hidden" && old.dataset.when);
  for (const { name } of [...old.attributes]) {
    if (!fresh.hasAttribute(name) && !kept(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value && !kept(name)) old.setAttribute(name, value);
  }
}

function update(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
  } else if (!("keep" in old.dataset) && !old.isEqualNode(fresh)) {
    morphChildren(old, fresh);
    copyAttributes(old, fresh);
  }
}

export function morphChildren(parent, fresh) {
  const focused = document.activeElement;
  const spare = new Map();
  for (const node of parent.childNodes) {
    if (!spare.has(identity(node))) spare.set(identity(node), []);
    spare.get(identity(node)).push(node);
  }
  const pairs = [...fresh.childNodes].map((node) => [spare.get(identity(node))?.shift(), node]);
  for (const node of [...spare.values()].flat()) node.remove();
  let place = parent.firstChild;
  for (const [old, node] of pairs) {
    if (old) update(old, node);
    if (old && old === place) place = place.nextSibling;
    else parent.insertBefore(old ?? node, place);
  }
  if (focused?.isConnected && document.activeElement !== focused) focused.focus({ preventScroll: true });
}
