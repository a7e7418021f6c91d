// Small helpers. Words from the server reach the page only as textContent, never as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, className = "", ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

const shownItems = new WeakMap();

// Only on a change, so that a screen reader does not repeat itself.
export function setList(node, items, build) {
  const key = JSON.stringify(items);
  if (shownItems.get(node) === key) return;
  shownItems.set(node, key);
  node.replaceChildren(...items.map(build));
}

// A browser may refuse storage, and the page must still work.
export function remembered(key, value) {
  try {
    if (value) localStorage.setItem(key, value);
    return localStorage.getItem(key);
  } catch {
    return value;
  }
}
