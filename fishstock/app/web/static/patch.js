// Update the page from a newer copy of it. This keeps the focus, the open sections and the text of
// the `typed` boxes. An element marked `data-own` is left alone, because a script fills it.

export function patch(old, fresh, typed) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  if (old.hasAttribute("data-own") && old.dataset.address === fresh.dataset.address) return;
  const { value, checked } = fresh;
  const text = old.value;
  for (const name of old.getAttributeNames()) {
    const stays = name === "open" || name === "placeholder" || fresh.hasAttribute(name);
    if (!stays) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  patchChildren(old, fresh, typed);
  if (old.matches("[type=radio], [type=checkbox]")) old.checked = checked;
  else if (old.matches("select, textarea, input:not([type])")) {
    const wanted = typed.includes(old) ? text : value;
    if (old.value !== wanted) old.value = wanted;
  }
}

export function patchChildren(old, fresh, typed = []) {
  const wanted = [...fresh.childNodes];
  const ids = new Set(wanted.map((node) => node.id));
  for (const node of [...old.children]) if (node.id && !ids.has(node.id)) node.remove();
  let next = old.firstChild;
  for (const node of wanted) {
    // A moved element would lose the focus, so the elements before it are removed instead.
    let match = next;
    while (node.id && match && match.id !== node.id) match = match.nextSibling;
    if (match && match.nodeName === node.nodeName && match.id === node.id) {
      while (next !== match) next = removeAndGetNext(next);
      next = match.nextSibling;
      patch(match, node, typed);
    } else old.insertBefore(node, next);
  }
  while (next) next = removeAndGetNext(next);
}

function removeAndGetNext(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

export function parseBody(html) {
  return new DOMParser().parseFromString(html, "text/html").body;
}
