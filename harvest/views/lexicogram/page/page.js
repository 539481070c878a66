// The controls of a lexicogram. Whoever applies them listens for the event "settings" on the document,
// changes the rows, and then sends "rows": standalone.js in a saved page, and site.js on the site.

const controls = document.getElementById("controls");
const { sort, score, count, examples, status: tally } = controls.elements;
const countSteps = count.dataset.steps.split(" ").map(Number);
const SHOWN = ".collocates > li:not([hidden])";

// Those that the reader has changed, under their names in an address.
const changed = {};

function readSettings() {
  return {
    sort: sort.value,
    min_score: changed.min_score ?? Number(score.defaultValue),
    min_count: countSteps[count.valueAsNumber],
  };
}

function showValue(slider, value) {
  slider.setAttribute("aria-valuetext", value);
  document.getElementById(`${slider.id}-value`).textContent = value;
}

function showSettings() {
  const { min_score, min_count } = readSettings();
  showValue(score, min_score.toFixed(2));
  showValue(count, min_count.toLocaleString("en"));
}

function showRows() {
  for (const details of document.querySelectorAll(".collocates details")) {
    details.open = examples.checked;
  }
  for (const column of document.querySelectorAll(".column")) {
    column.querySelector(`${SHOWN} details`)?.setAttribute("open", "");
  }
  const shown = document.querySelectorAll(`${SHOWN}, tr.collocate`).length;
  tally.value = `${shown} ${shown === 1 ? "collocate" : "collocates"}`;
}

controls.addEventListener("input", ({ target }) => {
  if (target === examples) changed.examples = examples.checked;
  else if (target === score) changed.min_score = Number(score.valueAsNumber.toFixed(2));
  else if (target === count) changed.min_count = readSettings().min_count;
  else changed.sort = sort.value;
  showSettings();
  document.dispatchEvent(new CustomEvent("settings", { detail: changed }));
});
controls.addEventListener("submit", (event) => event.preventDefault());
document.addEventListener("rows", showRows);
showSettings();
showRows();
controls.hidden = false;
