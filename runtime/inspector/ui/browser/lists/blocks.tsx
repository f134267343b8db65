import type { BlockList } from '../../../api/types'
import { CodeBlock, Text } from '../parts/code'
import { Method, Place, Tag } from '../parts/labels'
import { href, requestPath } from '../router'
import { scriptPieces } from '../text/pieces'
import { timeColumns } from './columns'
import { FlagField, TextField } from './fields'
import { type Listing, ListPage } from './list-page'

const SAMPLE =
  "import { profile } from 'dumpdie'\n\nconst report = await profile('build report', () => build(orders))"

const listing = (): Listing<BlockList['items'][number]> => ({
  title: 'Blocks',
  noun: 'block',
  path: '/blocks',
  searches: 'name or file',
  filters: { failed: <FlagField name="failed" label="Failed" /> },
  moreFilters: { name: <TextField name="name" label="Exact name" /> },
  columns: (items) => [
    {
      title: 'Block',
      class: 'main',
      sort: 'name',
      ascends: true,
      cell: (block) => (
        <div class="titled">
          <a
            class="row-link"
            href={`${href(requestPath(block.requestId), { block: block.index })}#block-${block.index}`}
          >
            <Text text={block.name || '(no name)'} />
          </a>
          {block.failed && <Tag tone="bad">threw</Tag>}
          <Place at={block} />
        </div>
      ),
    },
    {
      title: 'Request',
      class: 'wide',
      cell: ({ method, path }) => (
        <div class="clipped">
          <Method method={method} /> <Text text={path} />
        </div>
      ),
    },
    ...timeColumns(items),
  ],
  keyOf: ({ requestId, index }) => `${requestId} ${index}`,
  advice: (
    <>
      <p>Time any part of a request, and it shows up here with the queries that ran inside it.</p>
      <CodeBlock label="Example" pieces={scriptPieces(SAMPLE)} />
    </>
  ),
})

export const BlockListPage = () => <ListPage listing={listing()} />
