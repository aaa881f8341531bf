// Finds a control as a person would: by its words, in the dialog on top if there is one.
const [kind, name, near] = arguments;
const words = (element) => element.innerText.replace(/\s+/g, " ").trim();
const all = (root, selector) =>
  [...root.querySelectorAll(selector)].filter((it) => it.getClientRects().length > 0);

const layer = all(document, "[role=listbox], [role=menu], [aria-modal=true]").at(-1) ?? document;
const roots = near
  ? all(layer, "[role=row], tr, li, section")
      .filter((it) => words(it).includes(near))
      .sort((a, b) => words(a).length - words(b).length)
  : [layer];

const selector =
  kind === "field"
    ? "input, textarea, select"
    : "button, a, label, summary, [role=menuitem], [role=option], [role=tab]";
const names = (element) => [
  element.getAttribute("aria-label"),
  ...(kind === "field" ? [...element.labels] : [element]).map((it) => it.innerText.trim().split("\n")[0]),
];
const usable = (element) =>
  !element.matches(":disabled, [aria-disabled=true], [data-disabled], [data-loading]");

return (
  roots
    .flatMap((root) => all(root, selector))
    .find((it) => names(it).includes(name) && usable(it)) ?? null
);
