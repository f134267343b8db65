import { openGiven, parseStoreArgs, requests, storeUsage, wholeNumber } from './store-args'

export const usage = `Usage: dumpdie gc [--store STORE] [--max-requests N]

Deletes the oldest recorded requests. The app may go on running.

${storeUsage}
  --max-requests N    How many to keep (default: the maxRequests of the app that wrote last)`

export async function run(args: string[]): Promise<number> {
  const { given, flags } = parseStoreArgs(args, 'max-requests')
  const keep = wholeNumber('max-requests', flags['max-requests'])
  const { store, label } = openGiven(given)
  const { deleted, kept } = await store.gc(keep)
  console.log(`Deleted ${requests(deleted)} from ${label}, and kept ${requests(kept)}.`)
  return 0
}
