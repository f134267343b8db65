/** Makes an element without parsing markup, which a host page's Trusted Types policy may forbid. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

export function button(label: string, title: string, onclick: () => void): HTMLButtonElement {
  // A sign alone tells a screen reader nothing.
  return element(
    'button',
    { type: 'button', title, onclick, ariaLabel: label.length > 1 ? null : title },
    label,
  )
}
