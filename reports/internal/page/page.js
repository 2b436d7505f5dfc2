"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const form = document.getElementById("filters");
const grid = document.querySelector(".grid");
const blocks = all("#findings article");
const rows = all("tbody tr");
const total = all(".finding").length;

// The operation and family of the cell that was chosen in the grid, if any.
let chosen = null;

const texts = new WeakMap();
function textOf(element) {
  if (!texts.has(element)) texts.set(element, element.textContent.toLowerCase());
  return texts.get(element);
}

function show(element, visible) {
  if (element.hidden === visible) element.hidden = !visible;
  return visible;
}

function filter() {
  const { words, outcome, family, fresh } = form.elements;
  const terms = words.value.toLowerCase().split(/\s+/).filter(Boolean);
  const has = (...parts) => terms.every((term) => parts.some((part) => part.includes(term)));
  const narrowed = Boolean(outcome.value || family.value || fresh?.checked);
  const affected = new Set();
  const shown = [];

  for (const block of blocks) {
    const wanted = ["", block.dataset.outcome].includes(outcome.value) &&
      (!fresh?.checked || block.dataset.mark === "new");
    const heading = textOf(block.firstElementChild);
    const showFinding = (finding) => {
      const { operation } = finding.dataset;
      const match = wanted && ["", finding.dataset.family].includes(family.value) &&
        has(heading, operation.toLowerCase(), textOf(finding));
      if (match) affected.add(operation);
      const inCell = !chosen || (operation === chosen.operation && finding.dataset.family === chosen.family);
      if (show(finding, match && inCell)) shown.push(finding);
      return !finding.hidden;
    };
    const showCause = (cause) => show(cause, all(".finding", cause).filter(showFinding).length > 0);
    show(block, all(".cause", block).filter(showCause).length > 0);
  }
  for (const row of rows) {
    const { operation, tags = "" } = row.dataset;
    show(row, affected.has(operation) || (!narrowed && has(operation.toLowerCase(), tags.toLowerCase())));
  }
  for (const list of all("#remarks article, #untested article")) {
    show(list, all(".item", list).filter((item) => show(item, has(textOf(item)))).length > 0);
  }
  const filtered = Boolean(narrowed || terms.length || chosen);
  for (const table of all(".causes")) show(table, !filtered);
  const scope = chosen ? `: ${chosen.family} on ${chosen.operation}` : "";
  document.getElementById("shown").textContent = filtered ? `${shown.length} of ${total}${scope}` : "";
  return shown;
}

function choose(button) {
  const cell = button.parentElement;
  const family = grid.querySelector("thead tr").cells[cell.cellIndex].textContent;
  form.reset();
  chosen = { operation: cell.parentElement.dataset.operation, family };
  for (const finding of filter()) finding.open = finding.parentElement.open = true;
  const heading = document.querySelector("#findings h2");
  heading.focus({ preventScroll: true });
  heading.scrollIntoView();
}

// The grid is one tab stop, however many cells it has; arrow keys move in it.
function neighbour(from, key) {
  const buttons = all("tr:not([hidden]) button", grid);
  if (from === grid) return buttons[0];
  const at = buttons.indexOf(from);
  const ahead = key === "ArrowRight" || key === "ArrowDown" ? buttons.slice(at + 1) : buttons.slice(0, at).reverse();
  if (key === "ArrowRight" || key === "ArrowLeft") return ahead[0];
  const row = ahead.find((button) => button.closest("tr") !== from.closest("tr"))?.closest("tr");
  return row && (row.cells[from.parentElement.cellIndex].querySelector("button") ?? row.querySelector("button"));
}

async function copy(button) {
  const line = button.previousElementSibling;
  try {
    await navigator.clipboard.writeText(line.textContent);
    button.textContent = "Copied";
  } catch {
    // A page served over plain HTTP has no clipboard object.
    getSelection().selectAllChildren(line);
    button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
  }
  setTimeout(() => { button.textContent = "Copy"; }, 1500);
}

form.hidden = false;
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("input", () => { chosen = null; filter(); });
// The event comes before the fields are cleared.
form.addEventListener("reset", () => { chosen = null; setTimeout(filter); });

document.addEventListener("click", ({ target }) => {
  if (target.matches("td button")) choose(target);
  if (target.matches(".curl button")) copy(target);
});

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "/" && !event.target.matches("input")) {
    event.preventDefault();
    form.elements.words.focus();
  } else if (event.key === "Escape") {
    form.reset();
  } else if (event.key.startsWith("Arrow") && grid?.contains(event.target)) {
    const next = neighbour(event.target, event.key);
    if (next) event.preventDefault();
    next?.focus();
  }
});
