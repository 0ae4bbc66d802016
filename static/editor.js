// The guided form: show only the questions that apply, and save the draft as it is typed.

const form = document.querySelector("form[data-autosave]");
const status = document.getElementById("saved");
const PAUSE_MS = 1000;
let timer = null;
let saving = null;
// A choice between two texts discards one of them, so it waits for the button.
const choosing = Boolean(document.querySelector("[data-clashes]"));
let unsaved = choosing;

function showWhatApplies() {
  const groups = form.querySelectorAll("[data-group]");
  for (const group of groups) group.hidden = false;
  // In page order, so that a question is settled before those that depend on it.
  for (const part of form.querySelectorAll("[data-when]")) {
    const wanted = part.dataset.is.split(" ");
    const inputs = [...form.querySelectorAll(`[name="${part.dataset.when}"]`)];
    part.hidden = !inputs.some(
      (input) => (input.checked || input.tagName === "SELECT") && wanted.includes(input.value) && !input.closest("[hidden]"),
    );
  }
  for (const group of groups) {
    group.hidden = [...group.querySelectorAll(".field")].every((field) => field.closest("[hidden]"));
  }
}

async function post() {
  unsaved = false;
  const request = { method: "POST", body: new FormData(form), headers: { "X-Autosave": "1" }, redirect: "manual" };
  const response = await fetch(location.pathname, request).catch(() => null);
  if (response?.status === 204) {
    status.textContent = unsaved ? "Saving…" : "Draft saved.";
    status.classList.remove("field-error");
  } else {
    unsaved = true;
    status.textContent =
      response?.status === 409
        ? "Someone else changed an answer that you changed. Press “Save and continue” to see both and choose."
        : "Not all saved. Press “Save and continue” to see why; nothing will be lost.";
    status.classList.add("field-error");
  }
}

function save() {
  // One at a time, so that an older text never lands after a newer one.
  const turn = Promise.resolve(saving).then(post).then(() => {
    if (saving === turn) saving = null;
  });
  saving = turn;
}

if (form) {
  for (const hint of form.querySelectorAll(".only-if")) hint.hidden = true;
  showWhatApplies();
  form.addEventListener("input", () => {
    showWhatApplies();
    unsaved = true;
    if (choosing) return;
    status.textContent = "Saving…";
    clearTimeout(timer);
    timer = setTimeout(save, PAUSE_MS);
  });
  form.addEventListener("submit", (event) => {
    clearTimeout(timer);
    if (saving) {
      event.preventDefault();
      saving.then(() => form.requestSubmit(event.submitter));
    } else {
      unsaved = false;
    }
  });
  window.addEventListener("beforeunload", (event) => {
    if (unsaved || saving) event.preventDefault();
  });
}
