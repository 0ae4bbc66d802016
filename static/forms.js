// Small conveniences. Every form works without them.

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    const input = document.getElementById(button.dataset.copy);
    input.select();
    await navigator.clipboard?.writeText(input.value);
    button.textContent = navigator.clipboard ? "Copied" : "Now press Ctrl+C";
  });
}

document.querySelector("[aria-invalid=true]")?.focus();
