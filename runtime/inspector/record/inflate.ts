import zlib from 'node:zlib'
import { addChunk, type CapturedBody, declareBody, keptBytes } from './captured-body'

interface Codec {
  whole(bytes: Buffer, options: object): Buffer
  stream(options: object): NodeJS.ReadWriteStream & { destroy(): void }
  /** Makes it give what it has when the input is cut. */
  finishFlush: number
}

const { Z_SYNC_FLUSH, BROTLI_OPERATION_FLUSH, ZSTD_e_flush } = zlib.constants
const unzip: Codec = { whole: zlib.unzipSync, stream: zlib.createUnzip, finishFlush: Z_SYNC_FLUSH }
const codecs = new Map<string, Codec>([
  ['gzip', unzip],
  ['x-gzip', unzip],
  ['deflate', unzip],
  [
    'br',
    {
      whole: zlib.brotliDecompressSync,
      stream: zlib.createBrotliDecompress,
      finishFlush: BROTLI_OPERATION_FLUSH,
    },
  ],
  // From Node 22.15.
  ['zstd', { whole: zlib.zstdDecompressSync, stream: zlib.createZstdDecompress, finishFlush: ZSTD_e_flush }],
])

function replaceBytes(body: CapturedBody, plain: Buffer): void {
  const { size } = body
  declareBody(body, body.type, '')
  body.length = 0
  addChunk(body, plain)
  body.size = size
}

/** The one-step functions give nothing when the output is too long, so its start is read from a stream. */
function inflateStart(body: CapturedBody, codec: Codec): Promise<void> {
  body.cut = true
  return new Promise((resolve) => {
    const stream = codec.stream({ finishFlush: codec.finishFlush })
    const chunks: Buffer[] = []
    let size = 0
    stream.on('data', (chunk: Buffer) => {
      chunks.push(chunk)
      size += chunk.length
      if (size > body.limit) stream.destroy()
    })
    stream.on('error', () => {})
    stream.on('close', () => {
      if (size) replaceBytes(body, Buffer.concat(chunks))
      resolve()
    })
    stream.end(keptBytes(body))
  })
}

/** Decompresses the kept bytes, up to the body's limit. Where it cannot, `body.encoding` stays set. */
export function inflate(body: CapturedBody): Promise<void> | undefined {
  const codec = body.length ? codecs.get(body.encoding) : undefined
  if (!codec?.whole) return undefined

  try {
    replaceBytes(
      body,
      codec.whole(keptBytes(body), { finishFlush: codec.finishFlush, maxOutputLength: body.limit }),
    )
  } catch (error) {
    if ((error as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE') return inflateStart(body, codec)
  }
  return undefined
}
