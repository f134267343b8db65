export const byId = <Element extends HTMLElement>(id: string): Element =>
  document.getElementById(id) as Element

/** The search box and the switch that both pages have. */
export const filter: HTMLInputElement = byId('filter')
export const appOnly: HTMLInputElement = byId('app-only')

export const isSought = (text: string): boolean =>
  text.toLowerCase().includes(filter.value.trim().toLowerCase())
