import { decodeComponent, learnEncoded, MASK, type Secrets } from './secrets'
import { maskCredentials, maskText } from './text'

/** A value can be a URL or JSON with secrets of its own, as in `?next=%2Freset%3Ftoken%3Dabc`. */
function maskComponent(component: string, secrets: Secrets): string {
  const plain = decodeComponent(component)
  const masked = maskText(plain, secrets)
  if (masked === plain) return component
  return plain === component ? masked : encodeURIComponent(masked.toWellFormed())
}

function maskField(field: string, secrets: Secrets): string {
  const equals = field.indexOf('=')
  if (equals < 0) return maskComponent(field, secrets)
  const [name, value] = [field.slice(0, equals), field.slice(equals + 1)]
  const start = `${maskComponent(name, secrets)}=`
  if (!value || !secrets.isSecretKey(decodeComponent(name))) return start + maskComponent(value, secrets)
  learnEncoded(secrets, value)
  return start + MASK
}

/** Masks a query string or a form. */
export const maskForm = (form: string, secrets: Secrets): string =>
  form
    .split('&')
    .map((field) => maskField(field, secrets))
    .join('&')

/** Masks a URL's credentials, path parameters (`;sid=`), query string and fragment. */
export function maskUrl(url: string, secrets: Secrets): string {
  if (!/[?#@=]/.test(url)) return url
  return maskCredentials(url, secrets)
    .split(/([?#][^#]*)/)
    .map((piece, index) =>
      index % 2
        ? piece[0] + maskForm(piece.slice(1), secrets)
        : piece.replace(/(?<=;)[^;/]+/g, (field) => maskField(field, secrets)),
    )
    .join('')
}

/** Masks the segments of a path that its route names as secrets, as `/reset/:token` does. */
export function maskRouteParams(path: string, route: string, secrets: Secrets): string {
  const patterns = route.split('/')
  const mask = (segment: string, index: number): string => {
    const names = patterns[index]?.match(/:\w+/g)
    if (!segment || !names?.some(secrets.isSecretKey)) return segment
    learnEncoded(secrets, segment)
    return MASK
  }
  return path.split('/').map(mask).join('/')
}
