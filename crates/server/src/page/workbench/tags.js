// Inline tags and placeholders, which typing can remove whole but never break.

const TAG = /<\/?[A-Za-z][\w:.-]*(?:\s[^<>]*)?\/?>|\$?\{\{?[\w.]+\}\}?|%(?:\d+\$|\(\w+\))?[-+0#]?\d*(?:\.\d+)?l{0,2}[sdifux@]/g;

export const tagsIn = (text) => Array.from(text.matchAll(TAG), (match) => ({ text: match[0], start: match.index, end: match.index + match[0].length }));

/** Those of `wanted` that `text` lacks, as often as it does. */
export function missing(wanted, text) {
  const found = tagsIn(text).map((tag) => tag.text);
  return wanted.filter((tag) => !found.includes(tag) || !found.splice(found.indexOf(tag), 1));
}

/** Keeps these `tags` whole in a text box. */
export function protect(box, tags) {
  const around = (text, at) => tagsIn(text).find((tag) => tag.start < at && at < tag.end && tags.includes(tag.text));
  let [before, caret, isComposing] = [undefined, 0, false];

  // A composition cannot be cancelled, so the caret must never rest inside a tag.
  const snap = () => {
    if (isComposing) return;
    const { value, selectionStart: start, selectionEnd: end, selectionDirection: way } = box;
    const [first, last] = [around(value, start), around(value, end)];
    if (first && start === end) box.selectionStart = box.selectionEnd = start < caret ? first.start : first.end;
    else if (first || last) box.setSelectionRange(first?.start ?? start, last?.end ?? end, way);
    caret = box.selectionStart;
  };
  box.addEventListener("selectionchange", snap);
  box.addEventListener("keydown", snap);
  box.addEventListener("compositionstart", () => (isComposing = true));
  box.addEventListener("compositionend", () => (isComposing = false));
  box.addEventListener("beforeinput", (event) => {
    snap();
    before = event.inputType.startsWith("history") || isComposing ? undefined : box.value;
  });
  // What is left is deleting from beside a tag, and dropping text into one. This runs first of all
  // listeners, so no other sees the broken text.
  box.addEventListener("input", () => {
    if (before === undefined) return;
    const [old, { value, selectionEnd }] = [before, box];
    const end = old.length - (value.length - selectionEnd);
    let start = 0;
    while (start < Math.min(end, selectionEnd) && old[start] === value[start]) start++;
    const [first, last, added] = [around(old, start), around(old, end), value.slice(start, selectionEnd)];
    before = undefined;
    if (!first && !last) return;
    const [from, to] = start === end ? [first.end, first.end] : [first?.start ?? start, last?.end ?? end];
    box.value = old.slice(0, from) + added + old.slice(to);
    box.selectionStart = box.selectionEnd = from + added.length;
  }, { capture: true });
}
