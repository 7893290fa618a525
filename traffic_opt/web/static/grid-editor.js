// The grid's editor: choose a show, choose its place, and see the score at once.
import { Board, DAYS, clock } from "./grid-board.js";

const editor = document.getElementById("editor");
const part = (id) => document.getElementById(id);
const board = new Board(await (await fetch(editor.dataset.board)).json());
const key = ({ show, slot }) => `${show} ${slot}`;
const pinned = new Set(board.fixed.map((pair) => pair.join(" ")));
const gridOf = (pairs) => pairs
  .map(([show, slot]) => ({ show, slot, fixed: pinned.has(`${show} ${slot}`) }))
  .sort((a, b) => a.slot - b.slot);
const [today, best] = [gridOf(board.today), gridOf(board.best)];
const todays = new Set(today.map(key));
const days = [...new Set(board.slots.map((slot) => slot.day))];
const minutes = [...new Set(board.slots.map((slot) => slot.minute))].sort((a, b) => a - b);
const COLORS = 8;

const earlier = [];
let grid = history.state?.grid ?? best; // going back from a refused job loses no edit
let chosen = null;

function make(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function amount(value, signed = false) {
  const digits = board.unit === "dollars" ? 0 : 3;
  const size = Math.abs(value).toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
  const sign = !/[1-9]/.test(size) ? "" : value < 0 ? "−" : signed ? "+" : "";
  return sign + (digits ? "" : "$") + size;
}

function against(other, name) {
  const change = board.score(grid) - board.score(other);
  if (!/[1-9]/.test(amount(change))) return `the same as ${name}`;
  const share = board.score(other) > 0 ? ` (${Math.abs((100 * change) / board.score(other)).toFixed(2)}%)` : "";
  return `${amount(change, true)}${share} on ${name}`;
}

const together = () => (part("whole-strip").checked ? board.strip(grid, chosen) : [chosen]);

function movedTo(slot) {
  const airings = together();
  if (airings.length === 1) return board.moved(grid, chosen, slot);
  const { day, minute } = board.slots[slot];
  return airings.some((one) => board.slots[one.slot].day === day) ? board.movedTogether(grid, airings, minute) : null;
}

function dress(button, show) {
  button.classList.add(`color-${board.shows[show].color % COLORS}`);
  button.append(make("bdi", "", board.shows[show].name));
  button.draggable = true;
}

function tile(slot, airing) {
  const button = make("button", airing ? "show" : "vacant");
  const words = [airing ? board.name(airing) : "Empty", board.when(slot)];
  Object.assign(button, { type: "button", tabIndex: -1 });
  button.dataset.slot = slot;
  if (airing) {
    dress(button, airing.show);
    const isNew = today.length > 0 && !todays.has(key(airing));
    const marks = { changed: isNew, fixed: airing.fixed, untried: isNew && board.shows[airing.show].aired?.includes(slot) === false };
    for (const [mark, applies] of Object.entries(marks)) button.classList.toggle(mark, Boolean(applies));
    words.push(marks.fixed && "fixed", marks.untried && "never aired at this time");
    button.append(make("small", "", amount(board.shows[airing.show].values[slot])));
  }
  button.title = [words.filter(Boolean).join(", "), ...board.slots[slot].opposite].join("\n");
  button.dataset.label = words.filter(Boolean).join(", ");
  return button;
}

function drawWeek() {
  const head = make("thead");
  head.insertRow().append(make("td"), ...days.map((day) => Object.assign(make("th", "", DAYS[day]), { scope: "col" })));
  const body = make("tbody");
  for (const minute of minutes) {
    const row = body.insertRow();
    row.append(Object.assign(make("th", "time", clock(minute)), { scope: "row" }));
    for (const day of days) {
      const slot = board.find(day, minute);
      const [airing] = slot === undefined ? [] : board.within(grid, slot, 1);
      if (airing && airing.slot !== slot) continue;
      const cell = row.insertCell();
      if (airing) cell.rowSpan = board.length(airing.show);
      if (slot !== undefined) cell.append(tile(slot, airing));
    }
  }
  part("week").replaceChildren(head, body);
  part("week").classList.toggle("fine", board.slot_minutes < 30);
  part("week").querySelector("button").tabIndex = 0;
}

function drawBench() {
  const buttons = [];
  board.shows.forEach(({ airings, minutes: length }, show) => {
    if (grid.filter((airing) => airing.show === show).length >= airings) return;
    const button = Object.assign(make("button", "show"), { type: "button" });
    button.dataset.show = show;
    dress(button, show);
    button.append(make("small", "", `${length} min`));
    buttons.push(button);
  });
  part("bench").hidden = !buttons.length;
  part("bench").lastElementChild.replaceChildren(...buttons);
}

// Changes only classes and hints, since a drag ends if its element is replaced.
function drawChoice(said) {
  const airings = chosen ? together() : [];
  const [score, broken] = [board.score(grid), board.broken(grid)];
  for (const button of editor.querySelectorAll("[data-slot]")) {
    const slot = Number(button.dataset.slot);
    const isChosen = airings.some((one) => one.slot === slot);
    const next = chosen && !isChosen ? movedTo(slot) : null;
    const breaks = next && board.broken(next).some((rule) => rule.kind !== "steady" && !broken.includes(rule));
    const gain = next ? board.score(next) - score : 0;
    const hint = next ? amount(gain, true) + (breaks ? " ⚠" : "") : "";
    button.querySelector("em")?.remove();
    if (next) button.append(make("em", breaks ? "quiet" : gain > 0 ? "up" : "down", hint));
    button.classList.toggle("closed", Boolean(chosen && !isChosen && !next));
    button.setAttribute("aria-pressed", isChosen);
    button.setAttribute("aria-label", button.dataset.label + (next ? `, ${amount(gain, true)}` : "") + (breaks ? ", breaks a restriction" : ""));
  }
  for (const button of editor.querySelectorAll("[data-show]")) {
    button.setAttribute("aria-pressed", chosen?.slot === undefined && chosen?.show === Number(button.dataset.show));
  }
  const isOnAir = chosen?.slot !== undefined;
  part("fix").disabled = part("take-off").disabled = !isOnAir;
  part("fix").textContent = chosen?.fixed ? "Free" : "Fix";
  part("whole-strip").parentElement.hidden = !chosen || board.strip(grid, chosen).length === 1;
  const opposite = isOnAir ? board.slots[chosen.slot].opposite : [];
  part("said").textContent = said ?? (chosen
    ? `Choose a place for ${board.name(chosen)}. ⚠ breaks a restriction.${opposite.length ? ` It is opposite ${opposite.join("; ")}.` : ""}`
    : `${grid.filter((airing) => airing.fixed).length} of ${grid.length} airings are fixed.`);
}

function draw(said) {
  drawWeek();
  drawBench();
  drawChoice(said);
  part("score").textContent = amount(board.score(grid)) + (board.unit === "dollars" ? "" : ` ${board.unit}`);
  part("against").textContent = [today.length && against(today, "today’s"), against(best, "the best")].filter(Boolean).join(", and ");
  const faults = board.broken(grid).map((rule) => `Breaks ${rule.name.replaceAll("`", "")}`);
  if (board.empty(grid) > board.empty(best)) faults.push(`Empty slots: ${board.empty(grid)}`);
  part("faults").replaceChildren(...faults.map((fault) => make("li", "", fault)));
  part("faults").hidden = !faults.length;
  part("undo").disabled = !earlier.length;
  const keep = editor.querySelector("[name=keep]");
  if (keep) keep.disabled = board.empty(grid) > board.empty(best) || board.broken(grid).some((rule) => !rule.inferred);
  history.replaceState({ grid }, "");
}

function focusOn(slot) {
  const start = board.within(grid, slot, 1)[0]?.slot ?? slot;
  for (const button of editor.querySelectorAll("[data-slot]")) {
    button.tabIndex = Number(button.dataset.slot) === start ? 0 : -1;
    if (!button.tabIndex) button.focus();
  }
}

function change(next, said, slot) {
  earlier.push(grid);
  [grid, chosen] = [next, null];
  draw(said);
  if (slot !== undefined) focusOn(slot);
}

function airingOf(button) {
  const { slot, show } = button.dataset;
  return show ? { show: Number(show), fixed: false } : grid.find((airing) => airing.slot === Number(slot));
}

function place(slot) {
  const next = movedTo(slot);
  if (!next) return drawChoice(`${board.name(chosen)} cannot go there: it would not fit, or a fixed show is in the way.`);
  const count = (within, show) => within.filter((airing) => airing.show === show).length;
  const gone = board.shows.filter((_, show) => count(next, show) < count(grid, show)).map((show) => show.name);
  const off = gone.length ? ` Taken off: ${gone.join(", ")}.` : "";
  return change(next, `${board.name(chosen)} is now at ${board.when(slot)}.${off} Fix it to keep it there.`, slot);
}

function press(button) {
  const airing = airingOf(button);
  const isChosen = button.getAttribute("aria-pressed") === "true";
  if (chosen && button.dataset.slot && !isChosen) return place(Number(button.dataset.slot));
  chosen = isChosen ? null : airing ?? null;
  return drawChoice();
}

function fix() {
  const [airings, fixed, { slot }] = [together(), !chosen.fixed, chosen];
  change(grid.map((one) => (airings.includes(one) ? { ...one, fixed } : one)), undefined, slot);
}

function neighbor(slot, arrow) {
  const { day, minute } = board.slots[slot];
  const [airing] = board.within(grid, slot, 1);
  return {
    ArrowUp: slot - 1,
    ArrowDown: airing ? board.end(airing) : slot + 1,
    ArrowLeft: board.find(days[days.indexOf(day) - 1], minute),
    ArrowRight: board.find(days[days.indexOf(day) + 1], minute),
  }[arrow];
}

const tileOf = (event) => event.target.closest?.("[data-slot], [data-show]");
editor.addEventListener("click", (event) => tileOf(event) && press(tileOf(event)));
editor.addEventListener("dragstart", (event) => {
  if (!tileOf(event)) return;
  event.dataTransfer.setData("text/plain", tileOf(event).textContent);
  chosen = airingOf(tileOf(event));
  drawChoice();
});
part("week").addEventListener("dragover", (event) => chosen && tileOf(event) && event.preventDefault());
part("week").addEventListener("drop", (event) => {
  event.preventDefault();
  if (chosen && tileOf(event)) press(tileOf(event));
});
editor.addEventListener("keydown", (event) => {
  const slot = Number(tileOf(event)?.dataset.slot);
  if (event.key === "Escape") {
    chosen = null;
    drawChoice();
  } else if (Number.isNaN(slot) || event.ctrlKey || event.metaKey || event.altKey) {
    return;
  } else if (event.key.toLowerCase() === "f" && airingOf(tileOf(event))) {
    chosen = airingOf(tileOf(event));
    fix();
  } else if (board.slots[neighbor(slot, event.key)]) {
    event.preventDefault();
    focusOn(neighbor(slot, event.key));
  }
});
part("whole-strip").addEventListener("change", () => drawChoice());
part("fix").addEventListener("click", fix);
part("take-off").addEventListener("click", () => {
  const airings = together();
  change(grid.filter((one) => !airings.includes(one)), `${board.name(chosen)} is off the air.`, chosen.slot);
});
part("undo").addEventListener("click", () => {
  [grid, chosen] = [earlier.pop(), null];
  draw();
});
part("free")?.addEventListener("click", () => change(grid.map((one) => ({ ...one, fixed: false }))));
for (const button of editor.querySelectorAll("[data-start]")) {
  const start = gridOf(board[button.dataset.start] ?? []);
  const overlaps = start.some((airing, at) => at && board.end(start[at - 1]) > airing.slot);
  button.hidden = !start.length || overlaps;
  button.addEventListener("click", () => change(start));
}
editor.querySelector("form")?.addEventListener("submit", ({ target: form, submitter }) => {
  const written = (airings) => JSON.stringify(airings.map((airing) => {
    const [day, start] = board.when(airing.slot).split(" ");
    return { show: board.name(airing), day, start };
  }));
  const isEdited = submitter?.name === "keep" || ![today, best].some((one) => written(one) === written(grid));
  form.elements.edited.value = written(isEdited ? grid : []);
  form.elements.fixed.value = written(grid.filter((airing) => airing.fixed));
});

part("untried-key").hidden = !board.shows[0].aired;
draw();
editor.hidden = false;
