// Send each change to the server, one at a time and in order, and show the page that comes back.

import { parseBody, patch } from "./patch.js";
import { partsOf, showSliders } from "./ranges.js";
import { markOutdated, refresh } from "./result.js";

const POLL_MS = 400;
const UNSENT = `unsent ${new URL(".", location)}`;
const waiting = new Map(); // by field, so that a dragged slider sends only its latest place
const unanswered = new Map(); // the changes of fields, to send again after a reload
let sending = null;
let typedIn = null; // the field whose text has not been sent yet
let poll;

export const here = () => location.pathname + location.search;
export const sent = () => sending;
export const noteTyping = (field) => (typedIn = field);
export const sendTyped = () => typedIn && sendField(typedIn);
export const reload = () => send("page", () => fetch(here()));
const showOffline = () => (document.getElementById("offline").hidden = false);

export function sendField(field) {
  const parts = partsOf(field).filter((part) => part.checked || !part.matches("[name]"));
  if (typedIn === field) typedIn = null;
  post(here(), { field: field.dataset.field, texts: parts.map((part) => part.value) });
}

export function post(address, change) {
  const { field } = change;
  if (field) unanswered.set(field, [address, change]);
  send(field ?? Symbol(), async () => {
    const response = await fetch(address, { method: "POST", body: JSON.stringify(change) });
    if (unanswered.get(field)?.[1] === change) unanswered.delete(field);
    return response;
  });
}

export function upload(files) {
  if (!files.length) return;
  const query = new URLSearchParams(files.flatMap((f) => [["name", f.name], ["size", f.size]]));
  send(Symbol(), () => fetch(`upload?${query}`, { method: "POST", body: new Blob(files) }));
}

function send(key, request) {
  waiting.delete(key);
  waiting.set(key, request);
  if (key !== "poll") document.documentElement.classList.add("sending");
  markOutdated();
  sending ??= sendWaiting();
}

async function sendWaiting() {
  try {
    for (const [key, request] of waiting) {
      waiting.delete(key);
      const response = await request();
      const isRefused = response.status === 422;
      if (!response.ok && !isRefused) throw new Error(response.statusText);
      const page = await response.text();
      document.getElementById("offline").hidden = true;
      if (!waiting.size) show(parseBody(page), isRefused);
      refresh(!waiting.size).catch(showOffline);
    }
  } catch {
    waiting.clear();
    showOffline();
  }
  sending = null;
  document.documentElement.classList.remove("sending");
}

function show(page, isRefused) {
  const focused = document.activeElement;
  const typed = typedIn ? partsOf(typedIn) : [];
  patch(document.body, page, typed);
  if (isRefused) document.getElementById("problems").scrollIntoView({ block: "nearest" });
  if (!focused.isConnected) document.getElementById("main").focus({ preventScroll: true });
  afterPageChange();
}

function afterPageChange() {
  document.querySelectorAll(".share").forEach(showSliders);
  clearTimeout(poll);
  if (document.querySelector("[data-running]")) {
    poll = setTimeout(() => send("poll", () => fetch(here())), POLL_MS);
  }
}

window.addEventListener("pagehide", () => {
  sendTyped();
  sessionStorage.setItem(UNSENT, JSON.stringify([...unanswered.values()]));
});
window.addEventListener("pageshow", (event) => event.persisted && location.reload());

const unsent = JSON.parse(sessionStorage.getItem(UNSENT) ?? "[]");
sessionStorage.removeItem(UNSENT);
for (const [address, change] of unsent) post(address, change);
afterPageChange();
if (unsent.length) reload();
else refresh(true).catch(showOffline);
