// Turn what the user does into changes of the study.

import { chooseClass, clickCurve, fill, slide } from "./ranges.js";
import { here, noteTyping, post, reload, sendField, sendTyped, sent, upload } from "./sending.js";

const TEXT = "textarea, input:not([type])";

document.addEventListener("input", ({ target }) => {
  const field = target.closest("[data-field]");
  if (target.type === "range") {
    slide(field, target);
    sendField(field);
  } else if (target.matches(TEXT)) noteTyping(field);
});

// Text is sent on Enter or on leaving the field, so the first end of a range waits for the second.
document.addEventListener("keydown", ({ key, isComposing }) => {
  if (key === "Enter" && !isComposing) sendTyped();
});

document.addEventListener("focusout", ({ target, relatedTarget }) => {
  if (!target.closest("[data-field]")?.contains(relatedTarget)) sendTyped();
});

document.addEventListener("change", ({ target }) => {
  const field = target.closest("[data-field]");
  if (target.type === "file") {
    upload([...target.files]);
    target.value = "";
  } else if (target.id === "stock") {
    history.replaceState(null, "", `?${new URLSearchParams({ stock: target.value })}`);
    reload();
  } else if (field && !target.matches(`${TEXT}, [type=range]`)) {
    if (target.matches("[data-usual]")) fill(field, target.value.split(" "));
    if (field.matches(".curve")) chooseClass(field, target);
    sendField(field);
  }
});

document.addEventListener("click", async (event) => {
  const target = event.target.closest("[data-action], [data-class], a[href]:not([href^='#'])");
  if (target?.dataset.action) {
    if (event.detail > 1) return; // the second click of a pair would hit the next page's button
    const { action, subject } = target.dataset;
    post(here(), { action, subject });
  } else if (target?.dataset.class) {
    const field = target.closest("[data-field]");
    clickCurve(field, Number(target.dataset.class));
    sendField(field);
  } else if (target && sent() && !event.ctrlKey && !event.metaKey) {
    event.preventDefault(); // the next page, or the download, must have the last change
    const { href } = target;
    await sent();
    location.assign(href);
  }
});

for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault(); // or the browser would leave the page to show the file
    const zone = document.getElementById("drop");
    zone?.classList.toggle("over", name === "dragover");
    if (zone && name === "drop") upload([...event.dataTransfer.files]);
  });
}
