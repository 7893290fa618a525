// The request form: running sums of the percentages, and ticking all shows or none.
for (const card of document.querySelectorAll("[data-sum]")) {
  const add = () => {
    const inputs = [...card.querySelectorAll(`[name="${card.dataset.sum}"]`)];
    const used = inputs.filter((input) => input.closest("tr").querySelector("[name=used]")?.checked ?? true);
    const sum = used.reduce((total, input) => total + (parseFloat(input.value.replace(",", ".")) || 0), 0);
    card.querySelector("output").value = sum ? `${+sum.toFixed(2)}% given` : "";
  };
  for (const button of card.querySelectorAll("[data-tick]")) {
    button.hidden = false;
    button.addEventListener("click", () => {
      for (const box of card.querySelectorAll("[name=used]")) box.checked = button.dataset.tick === "all";
      add();
    });
  }
  card.addEventListener("input", (event) => {
    const box = event.target.closest("tr")?.querySelector("[name=used]");
    if (box && box !== event.target && event.target.value) box.checked = true;
    add();
  });
  add();
}
