// Keys for the list of trades, and ticks without a reload. Every form works without this script.
"use strict";

const trades = [...document.querySelectorAll(".trade")];
const decision = document.getElementById("decision");
let current = trades.find((trade) => `#${trade.id}` === location.hash);
let lastDecided = current;
let pending = Promise.resolve();

function choose(trade) {
  if (!trade) return;
  current = trade;
  trade.focus({ preventScroll: true });
  trade.scrollIntoView({ block: "nearest" });
}

function step(by) {
  choose(trades[current ? trades.indexOf(current) + by : 0]);
}

function button(trade, action) {
  const found = trade?.querySelector(`[data-act="${action}"]`);
  return found?.checkVisibility() ? found : null;
}

async function tick(trade, pressed) {
  const body = new URLSearchParams(new FormData(decision));
  const headers = { Prefer: "return=minimal" };
  const answer = await fetch(pressed.formAction, { method: "POST", body, headers, redirect: "manual" }).catch(() => null);
  if (answer?.status !== 204) {
    // Sent again as a plain form, it brings the page that says what is wrong.
    decision.action = pressed.formAction;
    decision.submit();
    return;
  }
  const state = pressed.dataset.act === "accept" ? "accepted" : "open";
  if (state === trade.dataset.state) return;
  const count = document.getElementById("open-count");
  const hadFocus = document.activeElement === pressed;
  count.textContent = Number(count.textContent) + (state === "open" ? 1 : -1);
  trade.dataset.state = state;
  if (hadFocus) button(trade, state === "open" ? "accept" : "undo").focus();
}

if (decision) {
  document.querySelector(".shortcuts").hidden = false;
  choose(current);
  for (const trade of trades) trade.addEventListener("focusin", () => (current = trade));

  decision.addEventListener("submit", (event) => {
    const pressed = event.submitter;
    const trade = (lastDecided = pressed.closest(".trade"));
    event.preventDefault();
    if (pressed.dataset.act === "accept" || (pressed.dataset.act === "undo" && trade.dataset.state === "accepted")) {
      pending = pending.then(() => tick(trade, pressed));
    } else {
      // A refusal makes a new version, so the ticks that were sent for this one must arrive first.
      decision.action = pressed.formAction;
      pending = pending.then(() => decision.submit()).then(() => new Promise(() => {}));
    }
  });

  const keys = {
    j: () => step(+1),
    k: () => step(-1),
    a: () => {
      button(current, "accept")?.click();
      step(+1);
    },
    r: () => button(current, "refuse")?.click(),
    u: () =>
      pending.then(() => {
        const undo = button(current, "undo") ?? button(lastDecided, "undo");
        choose(undo?.closest(".trade"));
        undo?.click();
      }),
  };
  document.addEventListener("keydown", (event) => {
    const isTyping = event.target.matches("input, select, textarea");
    if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
    keys[event.key.toLowerCase()]?.();
  });
}

const limit = document.getElementById("top");
const points = [...document.querySelectorAll("#curve circle")];

function markLimit() {
  for (const point of points) point.classList.toggle("chosen", point.dataset.trades === limit.value);
}

limit?.addEventListener("change", markLimit);
for (const point of points) {
  point.addEventListener("click", () => {
    limit.value = point.dataset.trades;
    markLimit();
  });
}
