import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { project, run } from '../../../../support/project.mjs'
import { databases, fromDatabases } from '../inspected.mjs'
import { testPair } from './orm-checks.mjs'

const adapters = {
  pg: [
    'postgresql',
    (connectionString) => new (fromDatabases('@prisma/adapter-pg').PrismaPg)({ connectionString, max: 2 }),
  ],
  mariadb: [
    'mysql',
    (place) => new (fromDatabases('@prisma/adapter-mariadb').PrismaMariaDb)({ ...place, connectionLimit: 2 }),
  ],
}

async function generateClient(provider, table) {
  const schema = `
    generator client {
      provider = "prisma-client-js"
      output = "./client"
    }
    datasource db {
      provider = "${provider}"
    }
    model Note {
      id Int @id
      @@map("${table}")
    }`
  const cwd = project(
    { 'schema.prisma': schema, 'package.json': '{}' },
    { '@prisma': 'fixtures/databases/node_modules/@prisma' },
  )
  // Generating needs no engine. Naming one keeps the command from fetching it, as the other does from reporting.
  const env = { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' }
  const command = [join(databases, 'node_modules/prisma/build/index.js'), 'generate', '--no-hints']
  const { code, stderr } = await run(command, { cwd, env })
  assert.equal(code, 0, stderr)
  return createRequire(join(cwd, 'package.json'))('./client').PrismaClient
}

for (const [driver, [provider, adapterFor]] of Object.entries(adapters)) {
  testPair('Prisma', driver, async (table, place) => {
    const PrismaClient = await generateClient(provider, table)
    const db = new PrismaClient({ adapter: adapterFor(place) })
    return {
      raw: (sql) => db.$executeRawUnsafe(sql),
      close: () => db.$disconnect(),
      async find(id) {
        await db.note.findUnique({ where: { id } }) // find
      },
      async findLater(id) {
        await db.$transaction([db.note.count({ where: { id } })]) // findLater
      },
      insert: (id) =>
        db.$transaction(async (inside) => {
          await inside.note.create({ data: { id } }) // insert
        }),
    }
  })
}
