import * as is from '../options/rules'

export const editorTemplates = {
  vscode: 'vscode://file/{file}:{line}:{column}',
  'vscode-insiders': 'vscode-insiders://file/{file}:{line}:{column}',
  vscodium: 'vscodium://file/{file}:{line}:{column}',
  cursor: 'cursor://file/{file}:{line}:{column}',
  windsurf: 'windsurf://file/{file}:{line}:{column}',
  zed: 'zed://file/{file}:{line}:{column}',
  webstorm: 'webstorm://open?file={file}&line={line}&column={column}',
  idea: 'idea://open?file={file}&line={line}&column={column}',
  sublime: 'subl://open?url=file://{file}&line={line}&column={column}',
  textmate: 'txmt://open?url=file://{file}&line={line}&column={column}',
  macvim: 'mvim://open?url=file://{file}&line={line}&column={column}',
  emacs: 'emacs://open?url=file://{file}&line={line}&column={column}',
} as const

/** Each is a custom property of browser/theme.css. */
const colorNames = [
  'background',
  'surface',
  'raised',
  'border',
  'text',
  'muted',
  'accent',
  'success',
  'warning',
  'danger',
  'highlight',
  'key',
  'string',
  'number',
  'keyword',
  'type',
  'function',
] as const

/** A CSS colour for both themes, or one for each. */
export type Color = string | { light: string; dark: string }

/** How dumps look in a browser. */
export interface PageOptions {
  /** `auto` follows the system. */
  theme?: 'auto' | 'light' | 'dark'
  /** Colours in the place of the theme's own, such as `{ string: 'teal' }`. */
  colors?: { [Name in (typeof colorNames)[number]]?: Color }
  /** What a location opens: an editor's name, a URL with `{file}`, `{line}` and `{column}`, or false for no link. */
  editor?: keyof typeof editorTemplates | `${string}{file}${string}` | false
  /** From folders where the app runs to the same folders where the editor runs: `{ '/app': '/home/me/shop' }`. */
  pathMap?: Record<string, string>
  /** Levels that start open. `auto` is two where they fit a screen or so, otherwise one. */
  openDepth?: number | 'auto'
  /** Whether the list of an object's methods starts open. */
  openMethods?: boolean
  /** Whether the page lists methods. */
  showMethods?: boolean
  /** Whether the page lists `#private` members. */
  showPrivate?: boolean
  /** Whether the page gives each dump's file and line. */
  showLocations?: boolean
  /** Whether the page has the bar with search and the expand buttons. */
  showToolbar?: boolean
}

export const pageDefaults: Required<PageOptions> = {
  theme: 'auto',
  colors: {},
  editor: 'vscode',
  pathMap: {},
  openDepth: 'auto',
  openMethods: false,
  showMethods: true,
  showPrivate: true,
  showLocations: true,
  showToolbar: true,
}

// Nothing that passes can end a declaration, open a comment or name a URL.
const CSS_COLOR = /^(?:#[\da-f]{3,8}|[a-z]+|(?:rgba?|hsla?|hwb|(?:ok)?l(?:ab|ch)|color)\([\w .,%/+-]+\))$/i
const isCssColor = (value: unknown): boolean => typeof value === 'string' && CSS_COLOR.test(value)

const color = is.rule('a CSS colour such as "#0b6e75", or { light, dark } with one each', (value) => {
  const { light, dark, ...others } = Object(value)
  return isCssColor(value) || (isCssColor(light) && isCssColor(dark) && Object.keys(others).length === 0)
})

const editorUrl = is.rule(
  'a URL that holds {file}',
  (value) =>
    typeof value === 'string' &&
    /^(?!javascript:|vbscript:|data:)[a-z][a-z\d+.-]*:/i.test(value) &&
    value.includes('{file}'),
)

export const pageRules: is.Rules<PageOptions> = {
  theme: is.oneOf('auto', 'light', 'dark'),
  colors: is.group(Object.fromEntries(colorNames.map((name) => [name, color]))),
  editor: is.either(is.oneOf(...Object.keys(editorTemplates), false), editorUrl),
  pathMap: is.mapOf(is.text),
  openDepth: is.either(is.count(), is.oneOf('auto')),
  openMethods: is.boolean,
  showMethods: is.boolean,
  showPrivate: is.boolean,
  showLocations: is.boolean,
  showToolbar: is.boolean,
}
