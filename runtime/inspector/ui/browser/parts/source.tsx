import type { Source } from '../../../api/types'
import { apiHref, useApi } from '../api'
import { queryPath } from '../router'
import { scriptPieces } from '../text/pieces'
import { Pieces } from './code'

interface SourceProps {
  id: string
  query: number
  frame: number
  /** Lines on each side. */
  context: number
}

/** The source around a frame of a query's stack, with the frame's line marked. */
export function SourceLines({ id, query, frame, context }: SourceProps) {
  const { data, error } = useApi<Source>(
    apiHref(`${queryPath(id, query)}/frames/${frame}/source`, { context }),
  )
  if (!data) return <p class="remark">{error ?? 'Loading the source…'}</p>
  return (
    <>
      {data.changed && (
        <p class="remark warn">This file has changed since the request, so its lines may have moved.</p>
      )}
      <div class="listing">
        {data.lines.map((text, index) => {
          const number = data.firstLine + index
          const Line = number === data.line ? 'mark' : 'div'
          return (
            <Line key={number} data-line={number}>
              <Pieces pieces={scriptPieces(text)} />
            </Line>
          )
        })}
      </div>
    </>
  )
}
