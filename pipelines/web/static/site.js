// Search as you type, and keep the address in step with what a page shows.

const MAX_ADDRESS = 8000; // characters
const SLIDER_PAUSE = 80; // milliseconds that a slider must rest before the server is asked

function option({ word, note, address }, id) {
  const link = Object.assign(document.createElement("a"), { id, href: address, role: "option", tabIndex: -1 });
  link.append(
    Object.assign(document.createElement("bdi"), { className: "word", textContent: word }),
    Object.assign(document.createElement("span"), { className: "note", textContent: note }),
  );
  return link;
}

function suggestIn(form) {
  const field = form.querySelector("[role=combobox]");
  const list = form.querySelector("[role=listbox]");
  let selected = -1;

  function select(index) {
    selected = index;
    [...list.children].forEach((link, at) => link.setAttribute("aria-selected", at === index));
    field.setAttribute("aria-activedescendant", list.children[index]?.id ?? "");
  }

  function show(words) {
    list.replaceChildren(...words.map((word, at) => option(word, `${list.id}-${at}`)));
    list.hidden = !words.length;
    field.setAttribute("aria-expanded", !list.hidden);
    select(-1);
  }

  field.addEventListener("input", async () => {
    const typed = field.value;
    const source = new URL(form.dataset.source, location);
    source.searchParams.set("q", typed);
    const words = await fetch(source).then((response) => response.json()).catch(() => []);
    if (field.value === typed && document.activeElement === field) show(words);
  });
  field.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const places = list.children.length + 1; // the field itself is one
    if (step) select(((selected + 1 + step + places) % places) - 1);
    else if (event.key === "Enter" && selected >= 0) list.children[selected].click();
    else if (event.key === "Escape" && !list.hidden) show([]);
    else return;
    event.preventDefault();
  });
  field.addEventListener("blur", () => show([]));
  list.addEventListener("mousedown", (event) => event.preventDefault()); // or the blur would remove the link
}

// The server applies the controls, so a page is always what its address gives on a reload.
let loading = null;

async function applySettings({ detail: settings }) {
  const address = new URL(location);
  address.searchParams.delete("page");
  for (const [name, value] of Object.entries(settings)) address.searchParams.set(name, value);
  const main = document.querySelector("main");
  main.ariaBusy = true;
  loading?.abort();
  const { signal } = (loading = new AbortController());
  await new Promise((resume) => setTimeout(resume, SLIDER_PAUSE));
  try {
    const response = await fetch(address, { signal });
    if (!response.ok) throw new Error(response.statusText);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    main.replaceWith(page.querySelector("main"));
    history.replaceState(null, "", address);
    document.dispatchEvent(new Event("rows"));
  } catch {
    if (!signal.aborted) location.assign(address); // which shows what is wrong
  }
}

// An entry comes with the first example of each column, and the others are fetched as their rows open.
async function fetchExamples({ target: row }) {
  const isEmpty = () => !row.querySelector(".example");
  if (!row.open || !isEmpty() || document.getElementById("examples").checked) return;
  const address = new URL(row.closest(".column").dataset.examples, location);
  const word = new URL(row.querySelector("summary a").href).searchParams;
  address.searchParams.set("collocate", word.get("lemma"));
  address.searchParams.set("collocate_pos", word.get("pos"));
  const response = await fetch(address).catch(() => null);
  const html = response?.ok ? await response.text() : "";
  if (isEmpty()) row.insertAdjacentHTML("beforeend", html);
}

document.querySelectorAll(".finder").forEach(suggestIn);
document.addEventListener("settings", applySettings);
document.addEventListener("toggle", fetchExamples, { capture: true });
document.getElementById("paste")?.addEventListener("submit", ({ target: form }) => {
  form.method = encodeURIComponent(form.elements.text.value).length < MAX_ADDRESS ? "get" : "post";
});
document.addEventListener("keydown", (event) => {
  if (event.key === "/" && !event.target.matches("input[type=search], textarea")) {
    event.preventDefault();
    document.querySelector("#site [role=combobox]").focus();
  }
});
