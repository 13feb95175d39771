/** Makes an element. Strings among the children become text nodes, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** Each run of indented lines is a table. */
export function blocks(plain: string): HTMLElement[] {
  return (plain.match(/(?: {4}.*\n?)+|.+/g) ?? []).map((block) =>
    block.startsWith(" ") ? element("pre", "table", block.replaceAll(/^ {4}/gm, "")) : element("p", "", block),
  );
}
