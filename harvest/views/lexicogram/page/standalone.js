// Apply the controls without a server: the same order and choice as Thresholds.select in entries.py.

document.addEventListener("settings", () => {
  const { sort: measure, min_score, min_count } = readSettings();
  document.querySelector("main").dataset.sort = measure;
  for (const list of document.querySelectorAll(".collocates")) {
    const rows = [...list.children];
    list.append(...rows.sort((a, b) => b.dataset[measure] - a.dataset[measure] || a.dataset.rank - b.dataset.rank));
    let room = Number(controls.dataset.top);
    for (const row of rows) {
      const passes = Number(row.dataset.score) >= min_score && Number(row.dataset.count) >= min_count;
      row.hidden = !passes || room-- <= 0;
    }
  }
  for (const group of document.querySelectorAll(".group")) {
    group.hidden = !group.querySelector(SHOWN);
  }
  for (const notice of document.querySelectorAll(".empty")) {
    notice.hidden = Boolean(notice.parentElement.querySelector(SHOWN));
  }
  document.dispatchEvent(new Event("rows"));
});
