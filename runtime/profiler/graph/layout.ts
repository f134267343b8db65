import { once } from 'node:events'
import { pathToFileURL } from 'node:url'
import { Worker } from 'node:worker_threads'
import type { Point } from './drawing'

export interface Size {
  width: number
  height: number
}

export interface Link {
  /** Indices into the boxes. */
  from: number
  to: number
  /** From 0 to 1. A heavy link is kept short and straight. */
  weight: number
  label: Size
}

/** Boxes and labels are given by their centres. */
export interface Layout extends Size {
  boxes: Point[]
  links: { points: Point[]; tip: Point; label: Point }[]
}

interface Placed {
  bb: string
  objects: { name: string; pos: string }[]
  edges?: { id: string; pos: string; lp: string }[]
}

const LIMIT_MS = 60_000
const POINTS_AN_INCH = 72

// In a thread of its own, Graphviz neither holds up other requests nor stays in memory.
const WORKER = `const { parentPort, workerData } = require('node:worker_threads')
import(workerData.library)
  .then(({ Graphviz }) => Graphviz.load())
  .then((graphviz) => parentPort.postMessage(graphviz.layout(workerData.dot, 'json0', 'dot')))`

/** Graphviz is told sizes and no words, so no function's name can be read as DOT. */
function toDot(boxes: Size[], links: Link[]): string {
  const inches = (points: number): string => (points / POINTS_AN_INCH).toFixed(3)
  const room = ({ width, height }: Size): string =>
    `<<table border="0" fixedsize="true" width="${Math.ceil(width)}" height="${Math.ceil(height)}"><tr><td></td></tr></table>>`
  return [
    'digraph { nodesep=0.25; ranksep=0.3; node [shape=box, fixedsize=true, label=""];',
    ...boxes.map(
      ({ width, height }, index) => `${index} [width=${inches(width)}, height=${inches(height)}];`,
    ),
    ...links.map(
      ({ from, to, weight, label }, index) =>
        `${from} -> ${to} [id=${index}, weight=${1 + Math.round(weight * 20)}, label=${room(label)}];`,
    ),
    '}',
  ].join('\n')
}

async function runGraphviz(dot: string): Promise<Placed> {
  const library = pathToFileURL(require.resolve('@hpcc-js/wasm-graphviz')).href
  // With no flags and no environment, the app's loaders and preloads stay out of the thread.
  const worker = new Worker(WORKER, { eval: true, workerData: { library, dot }, execArgv: [], env: {} })
  try {
    const [json] = await once(worker, 'message', { signal: AbortSignal.timeout(LIMIT_MS) })
    return JSON.parse(json)
  } finally {
    void worker.terminate()
  }
}

// One at a time, so that a burst of requests does not start as many threads.
let queue: Promise<unknown> = Promise.resolve()

export async function layOut(boxes: Size[], links: Link[]): Promise<Layout> {
  const turn = queue.then(() => runGraphviz(toDot(boxes, links)))
  queue = turn.catch(() => {})
  const { bb, objects, edges = [] } = await turn
  const [, , width = 0, height = 0] = bb.split(',').map(Number)
  const point = (text: string): Point => {
    const [x = 0, y = 0] = text.split(',').slice(-2).map(Number)
    return [x, height - y]
  }
  return {
    width,
    height,
    boxes: objects.sort((a, b) => Number(a.name) - Number(b.name)).map(({ pos }) => point(pos)),
    links: edges
      .sort((a, b) => Number(a.id) - Number(b.id))
      .map(({ pos, lp }) => {
        const [tip, ...points] = pos.split(' ').map(point)
        return { points, tip: tip as Point, label: point(lp) }
      }),
  }
}
