// Fetch and show the result after each change. An earlier answer never replaces a later one.

import { parseBody, patchChildren } from "./patch.js";
import { partsOf, showSliders } from "./ranges.js";

let asked = 0;
let shown = 0;
let isCurrent = false;

export function markOutdated() {
  isCurrent = false;
  document.getElementById("result")?.setAttribute("aria-busy", "true");
}

// `isLast` says that no change is waiting to be sent.
export async function refresh(isLast) {
  const result = document.getElementById("result");
  if (!result) return;
  const [ticket, { address }] = [++asked, result.dataset];
  isCurrent = isLast;
  let response;
  do response = await fetch(address);
  while (response.status === 204 && ticket === asked); // superseded by another tab's request
  if (response.status === 204) return;
  if (!response.ok) throw new Error(response.statusText);
  const answer = await response.json();
  if (ticket < shown || address !== result.dataset.address) return;
  shown = ticket;
  patchChildren(result, parseBody(answer.result));
  const curve = document.getElementById("curve");
  if (curve) patchChildren(curve, parseBody(answer.curve));
  showAssumed(answer.assumed);
  await Promise.allSettled([...result.querySelectorAll("img:not([loading])")].map((i) => i.decode()));
  if (ticket === asked && isCurrent) {
    result.setAttribute("aria-busy", "false");
    document.getElementById("spoken").textContent = result.querySelector("p").textContent;
  }
}

function showAssumed(assumed) {
  for (const field of document.querySelectorAll("[data-key]")) {
    const { key } = field.dataset;
    if (key in assumed || field.assumed) {
      partsOf(field).forEach((box, at) => (box.placeholder = assumed[key]?.[at] ?? ""));
      field.assumed = true;
      showSliders(field);
    }
  }
}
