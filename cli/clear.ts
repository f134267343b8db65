import { openGiven, parseStoreArgs, requests, storeUsage } from './store-args'

export const usage = `Usage: dumpdie clear [--store STORE]

Deletes all recorded requests. The app may go on running.

${storeUsage}`

export async function run(args: string[]): Promise<number> {
  const { store, label } = openGiven(parseStoreArgs(args).given)
  const { deleted } = await store.clear()
  console.log(`Deleted ${requests(deleted)} from ${label}.`)
  return 0
}
