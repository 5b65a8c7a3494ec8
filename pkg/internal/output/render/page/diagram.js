"use strict";
// Shows the cell that is chosen in a diagram. All text goes in as text, never as markup.
const cells = JSON.parse(document.getElementById("cells").textContent);
const part = (id) => document.getElementById(id);

function shape(name, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return element;
}

const sheets = [...document.querySelectorAll(".sheet")].map((element) => {
  const [first, across, up, columns, rows, width, height, left, right, bottom, top] = element.dataset.layout.split(" ").map(Number);
  const cursor = shape("rect", {class: "cursor", visibility: "hidden"});
  element.append(cursor);
  // The part that is shown runs from left to right and from bottom to top, in cells.
  const share = (cells, from, to) => Math.max(0, Math.min((cells - from) / (to - from), 1));
  const x = (i) => width * share(i, left, right), y = (j) => height * (1 - share(j, bottom, top));
  const under = (at) => [left + at.x / width * (right - left), top - at.y / height * (top - bottom)].map(Math.floor);
  return {element, cursor, first, across, up, columns, rows, x, y, under};
});
let chosen = null;

function choose(sheet, i, j) {
  i = Math.max(0, Math.min(i, sheet.columns - 1));
  j = Math.max(0, Math.min(j, sheet.rows - 1));
  chosen = {sheet, i, j};
  for (const s of sheets) {
    s.cursor.setAttribute("visibility", s.first === sheet.first ? "visible" : "hidden");
    const place = {x: s.x(i), y: s.y(j + 1), width: s.x(i + 1) - s.x(i), height: s.y(j) - s.y(j + 1)};
    for (const [key, value] of Object.entries(place)) s.cursor.setAttribute(key, value);
  }
  const cell = cells[sheet.first + i * sheet.across + j * sheet.up], sets = cell.sets ?? [];
  part("cell").hidden = false;
  part("cell-title").textContent = cell.title;
  part("cell-verdict").textContent = cell.verdict;
  part("cell-command").textContent = cell.command;
  document.querySelector(".portrait").replaceChildren(...sets.map((s) => shape("path", {d: s.path, fill: s.colour, stroke: s.colour})));
  part("cell-sets").replaceChildren(...sets.map((s) => {
    const line = document.createElement("p");
    line.textContent = s.text;
    line.style.borderColor = s.colour;
    return line;
  }));
  document.querySelector("aside").scrollTop = 0;
}

for (const sheet of sheets) {
  sheet.element.addEventListener("click", (event) => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(sheet.element.getScreenCTM().inverse());
    choose(sheet, ...sheet.under(at));
  });
}

document.addEventListener("keydown", (event) => {
  const move = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1]}[event.key];
  if (!move || !chosen) return;
  event.preventDefault();
  choose(chosen.sheet, chosen.i + move[0], chosen.j + move[1]);
});
document.querySelector("nav").hidden = false;
