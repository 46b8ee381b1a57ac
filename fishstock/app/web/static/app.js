// Send each change to the server, one at a time and in order, and show the page that comes back.

import { parsed, patch } from "./patch.js";
import { chooseClass, clickCurve, fill, partsOf, showSliders, slide } from "./ranges.js";
import { outdate, refresh } from "./result.js";

const POLL_MS = 400;
const MOST_KEPT_ALIVE = 10_000; // letters; a browser sends only small requests past a reload
const waiting = new Map(); // by field, so that a dragged slider sends only its latest place
let sending = null;
let typedIn = null; // the field whose text has not been sent yet

const here = () => location.pathname + location.search;
const lost = () => (document.getElementById("offline").hidden = false);

function posted(change) {
  const body = JSON.stringify(change);
  return { method: "POST", body, keepalive: body.length < MOST_KEPT_ALIVE };
}

function send(key, request) {
  waiting.delete(key);
  waiting.set(key, request);
  if (key !== "poll") document.documentElement.classList.add("sending");
  outdate();
  sending ??= drain();
}

async function drain() {
  try {
    for (const [key, request] of waiting) {
      waiting.delete(key);
      const response = await request();
      if (!response.ok && response.status !== 422) throw new Error(response.statusText);
      const page = parsed(await response.text());
      document.getElementById("offline").hidden = true;
      if (!waiting.size) show(page, response.status === 422);
      refresh(!waiting.size).catch(lost);
    }
  } catch {
    waiting.clear();
    lost();
  }
  sending = null;
  document.documentElement.classList.remove("sending");
}

function show(page, isRefused) {
  const focused = document.activeElement;
  patch(document.body, page);
  if (isRefused) document.getElementById("problems").scrollIntoView({ block: "nearest" });
  if (!focused.isConnected) document.getElementById("main").focus({ preventScroll: true });
  settle();
}

function settle() {
  document.querySelectorAll(".share").forEach(showSliders);
  clearTimeout(settle.timer);
  if (document.querySelector("[data-running]")) {
    settle.timer = setTimeout(() => send("poll", () => fetch(here())), POLL_MS);
  }
}

function changeOf(field) {
  const parts = partsOf(field).filter((part) => part.checked || !part.matches("[name]"));
  return { field: field.dataset.field, texts: parts.map((part) => part.value) };
}

function sendField(field) {
  const [address, change] = [here(), changeOf(field)];
  typedIn = null;
  send(change.field, () => fetch(address, posted(change)));
}

function upload(files) {
  if (!files.length) return;
  const query = new URLSearchParams(files.flatMap((f) => [["name", f.name], ["size", f.size]]));
  send(Symbol(), () => fetch(`upload?${query}`, { method: "POST", body: new Blob(files) }));
}

document.addEventListener("input", ({ target }) => {
  const field = target.closest("[data-field]");
  if (target.type === "range") {
    slide(field, target);
    sendField(field);
  } else if (target.matches("textarea, input:not([type])")) typedIn = field;
});

document.addEventListener("change", ({ target }) => {
  const field = target.closest("[data-field]");
  if (target.type === "file") {
    upload([...target.files]);
    target.value = "";
  } else if (target.id === "stock") chooseStock(target);
  else if (field && target.type !== "range") {
    if (target.matches("[data-usual]")) fill(field, target.value.split(" "));
    if (field.matches(".curve")) chooseClass(field, target);
    // The first end of a range waits for the second, unless the user leaves the field.
    const isHalf = partsOf(field).filter((part) => part.value.trim()).length === 1;
    if (!(field.matches(".range, .share") && isHalf && target.value)) sendField(field);
  }
});

document.addEventListener("focusout", ({ target, relatedTarget }) => {
  if (typedIn?.contains(target) && !typedIn.contains(relatedTarget)) sendField(typedIn);
});

function chooseStock(menu) {
  history.replaceState(null, "", `?${new URLSearchParams({ stock: menu.value })}`);
  const address = here();
  send("stock", () => fetch(address));
}

document.addEventListener("click", async (event) => {
  const target = event.target.closest("[data-action], [data-class], a[href]:not([href^='#'])");
  if (target?.dataset.action) {
    if (event.detail > 1) return; // the second click of a pair would hit the next page's button
    const [address, { action, subject }] = [here(), target.dataset];
    send(Symbol(), () => fetch(address, posted({ action, subject })));
  } else if (target?.dataset.class) {
    const field = target.closest("[data-field]");
    clickCurve(field, Number(target.dataset.class));
    sendField(field);
  } else if (target && sending && !event.ctrlKey && !event.metaKey) {
    event.preventDefault(); // the next page, or the download, must have the last change
    await sending;
    location.assign(target.href);
  }
});

window.addEventListener("beforeunload", () => {
  for (const [key, request] of waiting) if (typeof key === "string") request();
  waiting.clear();
  if (typedIn) sendField(typedIn);
});
window.addEventListener("pageshow", (event) => event.persisted && location.reload());

for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault(); // or the browser would leave the page to show the file
    const zone = document.getElementById("drop");
    zone?.classList.toggle("over", name === "dragover");
    if (zone && name === "drop") upload([...event.dataTransfer.files]);
  });
}

settle();
refresh(true).catch(lost);
