// Small conveniences. Every form works without them.

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    const input = document.getElementById(button.dataset.copy);
    input.select();
    await navigator.clipboard?.writeText(input.value);
    button.textContent = navigator.clipboard ? "Copied" : "Now press Ctrl+C";
  });
}

document.querySelector("[data-clashes] input, [aria-invalid=true]")?.focus();

// The monthly review: how far what was paid is from what the policy gives.
for (const cell of document.querySelectorAll("[data-computed]")) {
  const [input, gap] = [cell.querySelector("input"), cell.querySelector("[role=status]")];
  const show = () => {
    const difference = Number((input.valueAsNumber - Number(cell.dataset.computed)).toFixed(4));
    gap.textContent = difference ? `You paid $${Math.abs(difference).toFixed(4)} ${difference > 0 ? "more" : "less"}.` : "";
  };
  if (gap) {
    input.addEventListener("input", show);
    show();
  }
}
