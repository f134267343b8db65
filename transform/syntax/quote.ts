/** A literal that holds no line break: a line separator is legal in a string, but would move the lines after it. */
export const quote = (value: string | number | null): string =>
  JSON.stringify(value).replace(/[\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`)
