"use strict";
const element = (id) => document.getElementById(id);
const show = JSON.parse(element("data").textContent);
const slider = element("slider");
const RADIUS = 5.5;
// How near to an eigenvalue the pointer must be, in pixels of the screen.
const REACH = 24;

// The place of the chosen eigenvalue, so that the choice stays with its branch.
let chosen = null;

const frame = () => show.frames[slider.valueAsNumber];
const number = (value) => String(Number(value.toPrecision(10))).replace("-", "−");
const eigenvalues = () =>
  frame().eigenvalues.map(([re, im, multiplicity, place, pixel]) => ({ re, im, multiplicity, place, pixel }));

function circle([x, y], colour) {
  const dot = document.createElementNS("http://www.w3.org/2000/svg", "circle");
  for (const [name, value] of Object.entries({ cx: x, cy: y, r: RADIUS, fill: colour })) {
    dot.setAttribute(name, value);
  }
  return dot;
}

function describe({ re, im, multiplicity, place }) {
  const name = place > 0 && show.names[place] ? `${show.names[place]} = ` : "";
  const imaginary = im === 0 ? "" : ` ${im < 0 ? "−" : "+"} ${number(Math.abs(im))}i`;
  return `λ = ${name}${number(re)}${imaginary}, multiplicity ${multiplicity}`;
}

// The frames to jump to: the exceptional points, or else the other meetings.
const framesWhere = (test) => show.frames.flatMap((own, index) => (test(own.meetings) ? [index] : []));
const exceptional = framesWhere((meetings) => meetings.includes("exceptional point"));
const targets = exceptional.length > 0 ? exceptional : framesWhere((meetings) => meetings.length > 0);
const jumps = {
  previous: () => targets.findLast((index) => index < slider.valueAsNumber),
  next: () => targets.find((index) => index > slider.valueAsNumber),
};

function draw() {
  const { at, gap, on_curve, meetings, remarks } = frame();
  element("at").textContent = number(at);
  slider.setAttribute("aria-valuetext", number(at));
  element("gap-name").textContent = gap === null ? "" : `${show.gap_name}:`;
  element("gap").textContent = gap === null ? "" : number(gap);
  element("remarks").textContent = [...meetings, ...remarks].join(", ");
  element("curve").querySelector("g").replaceChildren(...(on_curve ? [circle(on_curve, "#d55e00")] : []));

  const dots = document.createDocumentFragment();
  for (const { pixel, place } of eigenvalues().filter((own) => own.pixel)) {
    const dot = dots.appendChild(circle(pixel, show.colours[place]));
    dot.dataset.place = place;
    dot.classList.toggle("chosen", place === chosen);
  }
  element("plane").querySelector("g").replaceChildren(dots);

  const eigenvalue = eigenvalues().find((own) => own.place === chosen);
  element("chosen").textContent = eigenvalue ? describe(eigenvalue) : "Point at an eigenvalue for its value.";
  for (const [id, target] of Object.entries(jumps)) {
    element(id).setAttribute("aria-disabled", target() === undefined);
    element(id).style.opacity = target() === undefined ? 0.5 : 1;
  }
}

function point(event) {
  let nearest = REACH;
  for (const dot of element("plane").querySelectorAll("circle")) {
    const box = dot.getBoundingClientRect();
    const distance = Math.hypot(box.x + box.width / 2 - event.clientX, box.y + box.height / 2 - event.clientY);
    if (distance < nearest) {
      nearest = distance;
      chosen = Number(dot.dataset.place);
    }
  }
  draw();
}

function chooseByKey(event) {
  const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
  if (step) {
    const places = eigenvalues().map((own) => own.place);
    const index = places.indexOf(chosen);
    chosen = places.at(index < 0 ? 0 : (index + step) % places.length);
    event.preventDefault();
    draw();
  }
}

element("parameter").textContent = show.parameter;
element("jumps").hidden = targets.length === 0;
element("target").textContent = exceptional.length > 0 ? "exceptional point" : "special point";
for (const [id, target] of Object.entries(jumps)) {
  element(id).addEventListener("click", () => {
    slider.value = target() ?? slider.value;
    draw();
  });
}
slider.max = show.frames.length - 1;
slider.addEventListener("input", draw);
element("plane").addEventListener("pointermove", point);
element("plane").addEventListener("pointerdown", point);
element("plane").addEventListener("keydown", chooseByKey);
draw();
