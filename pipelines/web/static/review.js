// Show the server's state, and send it each answer. The next question comes only once that is on disk.

const OPTION_KEYS = "123456789abcdefghijklmopqrtvwxyz"; // without those of the actions
const ACTION_KEYS = { 0: "none", n: "none", s: "skip", u: "undo", Backspace: "undo", Escape: "cancel" };
const FEW = 6; // readings that fit in one column
const POLL = 500; // milliseconds between looks at the file of answers
const NEIGHBOURS = 4; // words on each side, in the list of answers
const RIGHT_TO_LEFT =
  /[\p{Script=Arabic}\p{Script=Hebrew}\p{Script=Syriac}\p{Script=Thaana}\p{Script=Nko}\p{Script=Adlam}]/gu;

const byId = (id) => document.getElementById(id);
let state = null; // the server's, or null while it does not answer
let earlier = null; // the word whose answer is being changed, in place of the open question
let isBusy = false;
let actions = 0; // sent so far, by which a poll knows that its reply is outdated
let rows = new Map(); // the list's items, so that each is built once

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

function showQuestion(question, chosen) {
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
      const properties = { title: choice, ariaCurrent: String(choice === chosen), onclick: () => answer(choice) };
      return element("li", {}, element("button", properties, key, text));
    }),
  );
}

const describeChoice = (choice) => ({ none: ["none of these"], skip: ["skipped"] })[choice] ?? reading(choice);

function showLast(last) {
  if (!last) return byId("last").replaceChildren();
  const choice = describeChoice(last.choice);
  const verdict = { true: " The model agreed.", false: " The model had another reading." }[last.hasAgreed] ?? "";
  byId("last").replaceChildren("Last: ", element("bdi", {}, element("b", {}, last.word)), " → ", ...choice, `.${verdict}`);
}

function answerRow({ place, before, word, after, choice }) {
  const left = before.split(" ").slice(-NEIGHBOURS).join(" ");
  const right = after.split(" ").slice(0, NEIGHBOURS).join(" ");
  const properties = { className: "context", dir: direction(left + word + right) };
  const context = element("span", properties, `${left} `, element("b", {}, word), ` ${right}`);
  const chosen = element("span", { className: "reading" }, ...describeChoice(choice));
  return element("li", {}, element("button", { onclick: () => reopen(place) }, context, chosen));
}

function showAnswers({ answers, lost }) {
  const keyed = answers.map((each) => [JSON.stringify(each), each]);
  rows = new Map(keyed.map(([key, each]) => [key, rows.get(key) ?? answerRow(each)]));
  byId("answers").replaceChildren(...[...rows.values()].reverse());
  byId("history").hidden = !answers.length;
  showLast(answers.at(-1));
  byId("unused").hidden = !lost.length;
  byId("unused").firstElementChild.textContent = `Not used, as the text has changed: ${lost.length} of the file's answers`;
  byId("lost").replaceChildren(...lost.map((line) => element("li", {}, line)));
}

function showProgress({ count, goal, agreement, question }) {
  byId("count").textContent = `${count.toLocaleString("en")} of ${goal.toLocaleString("en")}`;
  Object.assign(byId("goal"), { max: goal, value: count });
  byId("reached").hidden = count < goal || !question;
  byId("agreement").textContent = agreement.latest
    ? `The model agreed on ${agreement.agreed} of the last ${agreement.latest}`
    : "";
}

function show() {
  const changed = state.answers.find(({ place }) => place === earlier?.place);
  if (!changed) earlier = null;
  const question = earlier ?? state.question;
  document.querySelector("main").dataset.turn = `${state.answers.length}:${question?.place ?? ""}`;
  if (question) showQuestion(question, changed?.choice);
  showProgress(state);
  showAnswers(state);
  byId("question").hidden = byId("none").disabled = byId("skip").disabled = !question;
  byId("changing").hidden = byId("cancel").hidden = !earlier;
  byId("waiting").hidden = Boolean(question) || !state.isWaiting;
  byId("end").hidden = Boolean(question) || state.isWaiting;
  byId("undo").hidden = Boolean(earlier);
  byId("undo").disabled = Boolean(earlier) || !state.answers.length;
}

function report(problem) {
  Object.assign(byId("problem"), { textContent: problem, hidden: !problem });
}

function loseServer() {
  state = null;
  report("The server does not answer. Start it again, and this page will go on where it stopped.");
}

function accept(next) {
  state = next;
  report(state.hasFailed ? "The learner has stopped. Answers are still saved; start the review again." : "");
  show();
}

// Follow the file of answers. The page is left alone while nothing changes, so that it keeps its focus.
async function poll() {
  const [sent, wasBusy] = [actions, isBusy];
  try {
    const reply = await (await fetch("/state")).json();
    if (wasBusy || sent !== actions) return;
    if (reply.error) {
      if (state) state.error = reply.error;
      report(`No answer can be saved until this is mended. ${reply.error}`);
    } else if (JSON.stringify(reply) !== JSON.stringify(state)) accept(reply);
  } catch {
    loseServer();
  } finally {
    setTimeout(poll, POLL);
  }
}

async function send(action, message) {
  if (isBusy || !state) return;
  isBusy = true;
  actions += 1;
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(`/${action}`, { method: "POST", headers, body: JSON.stringify(message) });
    const reply = await response.json();
    if (reply.error) return report(`That was not saved. ${reply.error}`);
    earlier = null;
    accept(reply);
    if (response.status === 409) report("The review has moved on, so that key did nothing. This is its question now.");
  } catch {
    loseServer();
  } finally {
    isBusy = false;
  }
}

function answer(choice) {
  if (earlier) send("change", { place: earlier.place, choice });
  else if (state?.question) send("answer", { place: state.question.place, choice });
}

async function reopen(place) {
  try {
    earlier = await (await fetch(`/word/${place}`)).json();
    show();
    window.scrollTo(0, 0);
  } catch {
    loseServer();
  }
}

// On a Cyrillic, Arabic or French keyboard, a key counts as what a US one has in its place.
function keyOf({ key, code }) {
  if (/^[a-z0-9]$/i.test(key)) return key.toLowerCase();
  return code.match(/^(?:Key|Digit)(.)$/)?.[1].toLowerCase() ?? key;
}

byId("none").onclick = () => answer("none");
byId("skip").onclick = () => answer("skip");
byId("undo").onclick = () => send("undo", { place: state?.answers.at(-1).place });
byId("cancel").onclick = () => {
  earlier = null;
  if (state) show();
};
// The second click of a double click would land on the next question, which nobody has read yet.
document.addEventListener("click", (event) => event.detail > 1 && event.stopPropagation(), { capture: true });
document.addEventListener("keydown", (event) => {
  if (event.repeat && event.key === "Enter") event.preventDefault(); // it would press the focused button again
  if (event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  const key = keyOf(event);
  const options = byId("question").hidden ? [] : byId("options").querySelectorAll("button");
  const button = key in ACTION_KEYS ? byId(ACTION_KEYS[key]) : options[[...OPTION_KEYS].indexOf(key)];
  if (!button) return;
  event.preventDefault();
  button.click();
});
poll();
