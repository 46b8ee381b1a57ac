// The result follows the study. An answer is shown only if none to a later question has been.

import { parsed, patchChildren } from "./patch.js";
import { partsOf, showSliders } from "./ranges.js";

let asked = 0;
let shown = 0;
let isCurrent = false;

export function outdate() {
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
  while (response.status === 204 && ticket === asked); // overtaken from another tab
  if (response.status === 204) return;
  if (!response.ok) throw new Error(response.statusText);
  const answer = await response.json();
  if (ticket < shown || address !== result.dataset.address) return;
  shown = ticket;
  patchChildren(result, parsed(answer.result));
  const curve = document.getElementById("curve");
  if (curve) patchChildren(curve, parsed(answer.curve));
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
