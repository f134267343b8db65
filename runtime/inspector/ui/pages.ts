// The UI's addresses, below the inspector's path. The server and the browser read the same table.

const patterns = {
  requests: /^(?:\/requests)?\/?$/,
  request: /^\/requests\/([^/]+)(?:\/queries\/(\d+))?\/?$/,
  summary: /^\/summary\/?$/,
  blocks: /^\/blocks\/?$/,
}

export interface PageAt {
  name: keyof typeof patterns
  /** What the address holds, still percent-encoded. */
  parts: (string | undefined)[]
}

export function pageAt(path: string): PageAt | undefined {
  for (const [name, pattern] of Object.entries(patterns)) {
    const found = pattern.exec(path)
    if (found) return { name: name as PageAt['name'], parts: found.slice(1) }
  }
  return undefined
}
