// Making elements. Users' text only ever becomes text nodes, never markup.

export const $ = (id) => document.getElementById(id);
export const copyOf = (template) => $(template).content.firstElementChild.cloneNode(true);
export const count = (number, thing) => `${number.toLocaleString("en")} ${thing}${number === 1 ? "" : "s"}`;

/** `h("span.soft", "text", child)`; children that are empty or false are left out. */
export function h(name, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  element.append(...children.flat().filter(Boolean));
  return element;
}

/** An element of users' text, which may run from right to left. */
export const prose = (name, text) => Object.assign(h(name, text), { dir: "auto" });

/** Changes the text of a box. If someone is in it, their caret or selection stays with its words. */
export function rewrite(box, text) {
  const { value: old, selectionStart: start, selectionEnd: end, selectionDirection: way } = box;
  // Even the same value would end the undo history, and a composition under way.
  if (old === text) return;
  box.value = text;
  if (box !== document.activeElement || start === old.length) return;
  const [before, after] = [[...old], [...text]];
  let [head, tail] = [0, 0];
  for (; before.length && before.at(-1) === after.at(-1); after.pop()) tail += before.pop().length;
  for (let at = 0; at < before.length && before[at] === after[at]; at++) head += before[at].length;
  const moved = (at, within) => (at <= head ? at : at >= old.length - tail ? at + text.length - old.length : within);
  const last = moved(end, text.length - tail);
  box.setSelectionRange(start === end ? last : moved(start, head), end === old.length ? text.length : last, way);
}

/** Like `replaceChildren`, but those that stay in order keep their focus and their undo history. */
export function arrange(parent, children) {
  const wanted = new Set(children);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = next.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}
