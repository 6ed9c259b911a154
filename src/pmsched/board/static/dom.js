// Making elements, and telling the planner things. A user's text only ever becomes a text node.

export const $ = (selector) => document.querySelector(selector);
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

// `kind` is a tag with any classes, as in "div.card".
export function make(kind, properties = {}, ...children) {
  const [tag, ...classes] = kind.split(".");
  const element = Object.assign(document.createElement(tag), properties);
  element.classList.add(...classes);
  element.append(...children.flat().filter((child) => child || child === ""));
  return element;
}

// `options` are a value, its words and perhaps its help.
export function choice(label, options, value, onChoice) {
  const select = make("select", {}, options.map(([own, words, help]) => make("option", { value: own, title: help ?? "" }, words)));
  select.setAttribute("aria-label", label);
  return Object.assign(select, { value, onchange: () => onChoice(select.value) });
}

export function showProblem(text) {
  $("#problem").hidden = !text;
  $("#problem span").textContent = text ?? "";
}

let fading;
export function say(text, isRefusal = false) {
  clearTimeout(fading);
  Object.assign($("#said"), { textContent: text ?? "", className: isRefusal ? "refused" : "" });
  if (text) fading = setTimeout(() => say(""), 7000);
}
