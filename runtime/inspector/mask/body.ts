import type { Message } from '../model'
import { maskJson, scrubJson } from './json'
import { learn, MASK, type Scrub, type Secrets } from './secrets'
import { maskText } from './text'
import { maskForm } from './url'

/** Whatever the header says: `curl -d '{...}'` calls its JSON a form. */
const looksLikeJson = (text: string): boolean => /^\s*[[{]/.test(text)

/** Masks a text that may be JSON. */
export const maskUnknown = (text: string, secrets: Secrets): string =>
  looksLikeJson(text) ? maskJson(text, secrets) : maskText(text, secrets)

/** Masks a message's body by its keys, in place. */
export function maskBody(message: Message, secrets: Secrets): void {
  const { body, bodyInfo } = message
  if (body !== null) {
    const isForm = bodyInfo.kind === 'form' && !looksLikeJson(body) && body[0] !== '<'
    message.body = isForm ? maskForm(body, secrets) : maskUnknown(body, secrets)
  }
  for (const part of bodyInfo.parts ?? []) {
    if (!part.value) continue
    const isSecret = secrets.isSecretKey(part.name)
    if (isSecret) learn(secrets, part.value)
    part.value = isSecret ? MASK : maskUnknown(part.value, secrets)
  }
}

/** Hides known values in a message's body, in place. */
export function scrubBody(message: Message, scrub: Scrub): void {
  const { body, bodyInfo } = message
  if (body !== null) message.body = bodyInfo.kind === 'json' ? scrubJson(body, scrub) : scrub(body)
  for (const part of bodyInfo.parts ?? []) {
    if (part.value) part.value = scrub(part.value)
    if (part.filename) part.filename = scrub(part.filename)
  }
}
