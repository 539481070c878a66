// Show the server's state, and send it each answer. The next question comes only once that is on disk.

const OPTION_KEYS = "123456789abcdefghijklmopqrtvwxyz"; // without those of the actions
const ACTION_KEYS = { 0: "none", n: "none", s: "skip", u: "undo", Backspace: "undo" };
const FEW = 6; // readings that fit in one column
const RETRY = 500; // milliseconds
const RIGHT_TO_LEFT =
  /[\p{Script=Arabic}\p{Script=Hebrew}\p{Script=Syriac}\p{Script=Thaana}\p{Script=Nko}\p{Script=Adlam}]/gu;

const byId = (id) => document.getElementById(id);
let state = null;
let isBusy = false;

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

// By most of the letters: a Hebrew sentence may well start with a name in Latin ones.
function direction(text) {
  const count = (pattern) => text.match(pattern)?.length ?? 0;
  return 2 * count(RIGHT_TO_LEFT) > count(/\p{L}/gu) ? "rtl" : "ltr";
}

// Each lemma and tag is isolated, so that a right-to-left lemma does not reorder what follows it.
function reading(text) {
  const items = text.match(/".*?"(?= |$)|\S+/g) ?? [];
  const parts = items.map((item) =>
    /^".*"$/.test(item) ? element("bdi", { className: "lemma" }, item.slice(1, -1)) : element("bdi", {}, item),
  );
  return parts.flatMap((part, at) => (at ? [" ", part] : [part]));
}

function showQuestion(question) {
  for (const part of ["earlier", "before", "word", "after", "later"]) byId(part).textContent = question[part];
  byId("sentence").dir = direction(question.before + question.word + question.after);
  byId("shared").replaceChildren(...reading(question.shared));
  byId("shared-line").hidden = !question.shared;
  byId("options").classList.toggle("many", question.options.length > FEW);
  byId("options").replaceChildren(
    ...question.options.map(({ choice, label }, at) => {
      const text = label
        ? element("span", { className: "reading" }, ...reading(label))
        : element("span", { className: "empty" }, "nothing more");
      const key = element("kbd", {}, OPTION_KEYS[at]?.toUpperCase() ?? "");
      return element("li", {}, element("button", { title: choice, onclick: () => answer(choice) }, key, text));
    }),
  );
}

function showLast(last) {
  if (!last) return byId("last").replaceChildren();
  const choice = { none: ["none of these"], skip: ["skipped"] }[last.choice] ?? reading(last.choice);
  const verdict = { true: " The model agreed.", false: " The model had another reading." }[last.hasAgreed] ?? "";
  byId("last").replaceChildren("Last: ", element("bdi", {}, element("b", {}, last.word)), " → ", ...choice, `.${verdict}`);
}

function show(next) {
  state = next;
  document.querySelector("main").dataset.turn = state.turn;
  const { question, count, agreement, last, isWaiting } = state;
  if (question) showQuestion(question);
  showLast(last);
  byId("question").hidden = byId("none").disabled = byId("skip").disabled = !question;
  byId("waiting").hidden = !isWaiting;
  byId("end").hidden = Boolean(question) || isWaiting;
  byId("undo").disabled = !last;
  byId("count").textContent = `${count.toLocaleString("en")} ${count === 1 ? "answer" : "answers"}`;
  byId("agreement").textContent = agreement.latest
    ? `The model agreed on ${agreement.agreed} of the last ${agreement.latest}`
    : "";
  Object.assign(byId("meter"), { hidden: !agreement.latest, max: agreement.latest, value: agreement.agreed });
  if (isWaiting) setTimeout(refresh, RETRY);
}

function report(problem) {
  Object.assign(byId("problem"), { textContent: problem, hidden: !problem });
}

async function exchange(path, message) {
  if (isBusy) return;
  isBusy = true;
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(message) };
  try {
    const response = await fetch(path, message && post);
    const reply = await response.json();
    if (reply.error) return report(`That was not saved. ${reply.error}`);
    show(reply);
    if (response.status === 409) report("The review has moved on, so that key did nothing. This is its question now.");
    else report(reply.hasFailed ? "The learner has stopped. Answers are still saved; start the review again." : "");
  } catch {
    state = null;
    report("The server does not answer. Start it again, and this page will go on where it stopped.");
    setTimeout(refresh, RETRY);
  } finally {
    isBusy = false;
  }
}

const refresh = () => exchange("/state");
const answer = (choice) => state && exchange("/answer", { turn: state.turn, choice });

// On a Cyrillic, Arabic or French keyboard, a key counts as what a US one has in its place.
function keyOf({ key, code }) {
  if (/^[a-z0-9]$/i.test(key)) return key.toLowerCase();
  return code.match(/^(?:Key|Digit)(.)$/)?.[1].toLowerCase() ?? key;
}

byId("none").onclick = () => answer("none");
byId("skip").onclick = () => answer("skip");
byId("undo").onclick = () => state && exchange("/undo", { turn: state.turn });
document.addEventListener("keydown", (event) => {
  if (event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  const key = keyOf(event);
  const options = byId("question").hidden ? [] : byId("options").querySelectorAll("button");
  const button = key in ACTION_KEYS ? byId(ACTION_KEYS[key]) : options[[...OPTION_KEYS].indexOf(key)];
  if (!button) return;
  event.preventDefault();
  button.click();
});
refresh();
