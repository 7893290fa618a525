// Pins and bars in a plan's flowchart. Each waits as a hidden field of the form until the plan is solved again.
const chart = document.querySelector(".flowchart");
const [form, list, dialog, count] = ["pins", "staged", "cell", "cell-units"].map((id) => document.getElementById(id));
const weeks = [...chart.tHead.rows[0].cells].map((cell) => cell.dataset.week);
const staged = new Map(); // from a place as JSON to its commercials: 0 bars it, and null frees it
let chosen;

/** A show, a week and a length, where null stands for any; or nothing, for a cell that cannot be set. */
function placeOf(cell) {
  const { show = null, seconds } = cell.parentElement.dataset;
  const week = weeks[cell.cellIndex];
  if (cell.closest("tfoot")) return null;
  if (week) return [show, week, show === null ? null : Number(seconds)];
  return show !== null && cell.cellIndex === 0 ? [show, null, null] : null;
}

const nameOf = ([show, week, seconds]) => [show, week && `week of ${week}`, seconds && `:${seconds}s`].filter(Boolean).join(", ");
const covers = (wide, place) => wide.every((part, at) => part === null || part === place[at]);
const cells = [...chart.querySelectorAll("th, td")].filter(placeOf);

function draw() {
  const changes = [...staged].map(([key, units]) => [JSON.parse(key), units]);
  for (const cell of cells.filter((one) => "units" in one.dataset)) {
    const change = changes.findLast(([place]) => covers(place, placeOf(cell)));
    if (change) cell.dataset.staged = change[1] === null ? "free" : change[1] || "×";
    else delete cell.dataset.staged;
  }
  list.replaceChildren(...changes.map(([place, units]) => {
    const item = document.createElement("li");
    const field = Object.assign(document.createElement("input"), { type: "hidden", name: "change", value: JSON.stringify([...place, units]) });
    const undo = Object.assign(document.createElement("button"), { type: "button", textContent: "Undo" });
    undo.addEventListener("click", () => {
      staged.delete(JSON.stringify(place));
      draw();
      form.querySelector(".dock button").focus();
    });
    item.append(`${units === null ? "Free" : units ? `Pin ${units} in` : "Bar"} ${nameOf(place)} `, field, undo);
    return item;
  }));
  form.querySelector(".dock button").classList.toggle("primary", staged.size > 0);
  // A booking would take the plan as it was, without these changes.
  for (const book of document.querySelectorAll("[action$='/book'] button")) book.disabled = staged.size > 0;
}

function focus(cell) {
  chosen.tabIndex = -1;
  chosen = cell;
  cell.tabIndex = 0;
  cell.focus();
}

function open(cell) {
  const isOne = "units" in cell.dataset;
  focus(cell);
  document.getElementById("cell-name").textContent = nameOf(placeOf(cell)).replace(/^week/, "Week");
  document.getElementById("cell-room").textContent = isOne ? `Unsold 30-second units: ${Number(cell.dataset.unsold)}` : "";
  document.getElementById("cell-pin").hidden = count.disabled = !isOne;
  count.value = staged.get(JSON.stringify(placeOf(cell))) ?? (Number(cell.dataset.units) || 1);
  dialog.showModal();
  if (isOne) count.select();
}

dialog.querySelector("form").addEventListener("submit", (event) => {
  const units = { pin: Number(count.value), bar: 0, free: null }[event.submitter.value];
  if (units === undefined) return;
  for (const key of staged.keys()) if (covers(placeOf(chosen), JSON.parse(key))) staged.delete(key);
  staged.set(JSON.stringify(placeOf(chosen)), units);
  draw();
});

chart.addEventListener("click", (event) => {
  const cell = event.target.closest("th, td");
  if (cell && placeOf(cell)) open(cell);
});

chart.addEventListener("keydown", (event) => {
  const step = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key];
  if (!step && !["Enter", " "].includes(event.key)) return;
  event.preventDefault();
  if (!step) return open(chosen);
  const near = (far) => chart.rows[chosen.parentElement.rowIndex + far * step[0]]?.cells[chosen.cellIndex + far * step[1]];
  const next = [near(1), near(2)].find((cell) => cell && placeOf(cell));
  if (next) focus(next);
});

for (const field of list.querySelectorAll("input")) {
  const change = JSON.parse(field.value);
  staged.set(JSON.stringify(change.slice(0, 3)), change[3]);
}
for (const cell of cells) {
  cell.tabIndex = -1;
  cell.classList.add("settable");
}
chosen = cells.find((cell) => "units" in cell.dataset) ?? cells[0];
chosen.tabIndex = 0;
chart.role = "grid";
chart.parentElement.removeAttribute("tabindex");
document.getElementById("how-to-pin").hidden = false;
draw();
