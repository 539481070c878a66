"use strict";

const controls = document.getElementById("controls");
const { sort, score, count, examples, status: tally } = controls.elements;
const countSteps = count.dataset.steps.split(" ").map(Number);
const perList = Number(controls.dataset.top);
const SHOWN = "li[data-score]:not([hidden])";

function showValue(slider, value) {
  slider.setAttribute("aria-valuetext", value);
  document.getElementById(`${slider.id}-value`).textContent = value;
}

// The same order as Thresholds.ranked in entries.py.
function applySort() {
  const measure = sort.value;
  document.querySelector("main").dataset.sort = measure;
  for (const list of document.querySelectorAll(".collocates")) {
    const rows = [...list.children];
    list.append(...rows.sort((a, b) => b.dataset[measure] - a.dataset[measure] || a.dataset.rank - b.dataset.rank));
  }
  applyThresholds();
  applyExamples();
}

// The same choice as Thresholds.select there.
function applyThresholds() {
  const minScore = Number(score.valueAsNumber.toFixed(2));
  const minCount = countSteps[count.valueAsNumber];
  for (const list of document.querySelectorAll(".collocates")) {
    let room = perList;
    for (const row of list.children) {
      const passes = Number(row.dataset.score) >= minScore && Number(row.dataset.count) >= minCount;
      row.hidden = !passes || room-- <= 0;
    }
  }
  for (const group of document.querySelectorAll(".group")) {
    group.hidden = !group.querySelector(SHOWN);
  }
  for (const notice of document.querySelectorAll(".empty")) {
    notice.hidden = Boolean(notice.parentElement.querySelector(SHOWN));
  }
  const shown = document.querySelectorAll(SHOWN).length;
  tally.value = `${shown} ${shown === 1 ? "collocate" : "collocates"}`;
  showValue(score, minScore.toFixed(2));
  showValue(count, minCount.toLocaleString("en"));
}

function applyExamples() {
  for (const details of document.querySelectorAll("details")) {
    details.open = examples.checked;
  }
  for (const column of document.querySelectorAll(".column:not([hidden])")) {
    column.querySelector(`${SHOWN} details`).open = true;
  }
}

for (const button of sort) button.addEventListener("input", applySort);
score.addEventListener("input", applyThresholds);
count.addEventListener("input", applyThresholds);
examples.addEventListener("change", applyExamples);
controls.addEventListener("submit", (event) => event.preventDefault());
applyThresholds();
applyExamples();
controls.hidden = false;
