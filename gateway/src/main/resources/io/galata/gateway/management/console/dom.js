// The only way that anything gets onto the page. Strings become text nodes, never markup.

const build = (element, attributes, children) => {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat().filter((child) => child !== null && child !== undefined && child !== false));
  return element;
};

export const html = (tag, attributes = {}, ...children) => build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** Leaves alone what has not changed or is being clicked, so that a refresh takes no selection, focus or click. */
export function show(selector, ...content) {
  const parent = document.querySelector(selector);
  if (parent.matches(':active')) return;
  const wanted = html('div', {}, ...content).childNodes;
  const count = wanted.length;
  [...wanted].forEach((node, i) => {
    const present = parent.childNodes[i];
    if (!present) parent.append(node);
    else if (!present.isEqualNode(node)) present.replaceWith(node);
  });
  while (parent.childNodes.length > count) parent.lastChild.remove();
}

export const link = (query, text = query) => html('a', { href: `#${query}` }, text);
