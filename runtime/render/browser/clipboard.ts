/** Gives whether the browser took the text. The focus may be lost to a field that is put in `near`. */
export async function writeClipboard(text: string, near: Element): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text)
    return true
  } catch {
    // Plain http on any host but localhost has no clipboard API.
    const field = document.createElement('textarea')
    field.value = text
    field.style.cssText = 'position:fixed;top:0;opacity:0'
    // The field itself would turn CRLF into LF.
    field.oncopy = (event) => {
      event.clipboardData?.setData('text/plain', text)
      event.preventDefault()
    }
    near.append(field)
    field.select()
    const copied = document.execCommand('copy')
    field.remove()
    return copied
  }
}
