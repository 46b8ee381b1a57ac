// A range has two boxes, which hold its value. Sliders, a menu and the catch curve only fill them.

export const partsOf = (field) => [...field.querySelectorAll("[data-part]")];
const slidersOf = (field) => [...field.querySelectorAll("[type=range]")];

export function fill(field, texts) {
  partsOf(field).forEach((part, at) => (part.value = texts[at] ?? ""));
  showSliders(field);
}

// An empty range shows, in grey, the one that the method took.
export function showSliders(field) {
  const [boxes, sliders] = [partsOf(field), slidersOf(field)];
  if (!sliders.length) return;
  sliders.forEach((slider, at) => {
    const share = Number(boxes[at].value || boxes[at].placeholder || at);
    if (!Number.isNaN(share)) slider.value = share;
    const along = (slider.value - slider.min) / (slider.max - slider.min);
    slider.parentNode.style.setProperty(at ? "--high" : "--low", along);
  });
  sliders[0].parentNode.classList.toggle("set", boxes.some((box) => box.value));
}

// One end pushes the other along, so that the range never closes.
export function slide(field, moved) {
  const [low, high] = slidersOf(field);
  if (Number(low.value) >= Number(high.value)) {
    if (moved === low) high.value = Number(low.value) + 0.01;
    low.value = Number(high.value) - 0.01;
    high.value = Number(low.value) + 0.01;
  }
  fill(field, [low.value, high.value]);
}

function curveEnds(field) {
  const { first, last } = field.querySelector("svg")?.dataset ?? {};
  return partsOf(field).map((menu, at) => menu.value || [first, last][at] || "");
}

export function clickCurve(field, number) {
  const [first, last] = curveEnds(field).map(Number);
  fill(field, number - first <= last - number ? [number, last] : [first, number]);
}

// The other end keeps its automatic class. "Automatic" at either end frees both.
export function chooseClass(field, menu) {
  fill(field, menu.value ? curveEnds(field) : []);
}
