import { useMemo, useState } from 'preact/hooks'
import type { BodyInfo, Message } from '../../../api/types'
import { CodeBlock, CopyButton, Text } from '../parts/code'
import { Tag } from '../parts/labels'
import { Choice, Pairs } from '../parts/panel'
import { formatBytes } from '../text/figures'
import { formatJson, isJson } from '../text/json'
import type { Piece } from '../text/pieces'

const kinds: Record<BodyInfo['kind'], [title: string, remark?: string]> = {
  empty: ['none'],
  text: ['text'],
  json: ['JSON'],
  form: ['form'],
  multipart: ['multipart', 'Fields and file names are kept, and the contents of files are not.'],
  binary: ['binary', 'Binary content is not kept.'],
  withheld: ['withheld', 'This body was not kept.'],
}

function Part({ value = '', filename, type, size }: NonNullable<BodyInfo['parts']>[number]) {
  if (filename === undefined) return <Text text={value} />
  return (
    <>
      <Tag tone="plain">file</Tag> <Text text={filename} />{' '}
      <span class="quiet">{[type, size !== undefined && formatBytes(size)].filter(Boolean).join(', ')}</span>
    </>
  )
}

export function Body({ of, message: { body, bodyInfo } }: { of: string; message: Message }) {
  const { kind, size, cut, note, parts } = bodyInfo
  const [title, remark] = kinds[kind]
  const [isRaw, setRaw] = useState(false)
  const json = useMemo(
    () => (body && kind === 'json' && (cut || isJson(body)) ? formatJson(body) : undefined),
    [body],
  )
  const raw = useMemo((): Piece[] => [[body ?? '']], [body])
  const fields = !isRaw && parts?.length ? parts : undefined
  const remarks = [
    remark,
    note,
    cut && 'Only its start was kept.',
    body && kind === 'json' && !json && 'It does not parse as JSON, and is shown as it came.',
  ].filter(Boolean)
  return (
    <div class="part">
      <div class="part-head">
        <h3>Body</h3>
        <span class="quiet">{size > 0 ? `${title}, ${formatBytes(size)}` : title}</span>
        {cut && <Tag tone="warn">cut</Tag>}
        {body && (
          <div class="panel-tools">
            {(json || parts) && (
              <Choice
                choices={[
                  [false, 'Formatted'],
                  [true, 'Raw'],
                ]}
                value={isRaw}
                onChange={setRaw}
              />
            )}
            <CopyButton text={body} what={`the ${of} body`} />
          </div>
        )}
      </div>
      {remarks.length > 0 && <p class="remark">{remarks.join(' ')}</p>}
      {fields && <Pairs pairs={fields.map((part, index) => [part.name, <Part key={index} {...part} />])} />}
      {!fields && body && <CodeBlock label={`The ${of} body`} pieces={(!isRaw && json) || raw} />}
    </div>
  )
}
