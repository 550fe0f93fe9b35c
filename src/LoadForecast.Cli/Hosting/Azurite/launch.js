// Runs the pinned Azurite for `loadforecast serve`, with three guarantees that it lacks on its own:
//  - it ends when its parent does, however that ends, after saving everything;
//  - a file in the inbox, or a model, is on disk before its write is answered (Azurite saves only every 5 s);
//  - a successor can tell whether it is still saving, from the file named by LOADFORECAST_GUARD.
// It prints one line, the connection string, once all three services listen.
"use strict";
const fs = require("fs");
const net = require("net");
const { createRequire } = require("module");

const azurite = createRequire(require.resolve("azurite/package.json", { paths: [process.cwd()] }));
const Loki = azurite("lokijs");
const BlobStore = azurite("./dist/src/blob/persistence/LokiBlobMetadataStore").default;
const TableStore = azurite("./dist/src/table/persistence/LokiTableMetadataStore").default;
const { EMULATOR_ACCOUNT_NAME, EMULATOR_ACCOUNT_KEY_STR } = azurite("./dist/src/blob/utils/constants");
require("./large-tables.js")(Loki, TableStore);
const guardFile = process.env.LOADFORECAST_GUARD;

const databases = new Set();
const autosaveEnable = Loki.prototype.autosaveEnable;
Loki.prototype.autosaveEnable = function (...args) {
  // Azurite's own --inMemoryPersistence would do this too, but makes large uploads several times slower.
  if (process.env.LOADFORECAST_SAVES === "no") return;
  databases.add(this);
  return autosaveEnable.apply(this, args);
};

const save = (database) =>
  new Promise((resolve, reject) => database.saveDatabase((error) => (error ? reject(error) : resolve())));

for (const write of ["createBlob", "commitBlockList"]) {
  const original = BlobStore.prototype[write];
  BlobStore.prototype[write] = async function (context, blob, ...rest) {
    const result = await original.call(this, context, blob, ...rest);
    if (!blob.containerName.startsWith("azure-webjobs-")) {
      // The index of extents first: a blob must never be on disk without the place of its bytes.
      await Promise.all([...databases].filter((database) => database.filename.includes("blob_extent")).map(save));
      await save(this.db);
    }
    return result;
  };
}

let listening = false;
let stopping = false;
async function stop() {
  if (stopping) return;
  stopping = true;
  // Before it listens a database may not be loaded yet, and saving it would empty it.
  if (listening) await Promise.all([...databases].map(save));
  fs.rmSync(guardFile, { force: true });
  process.exit(0);
}

// A terminal signals the whole process group. The host needs storage while it stops, and closes our input when it is done.
const once = process.once.bind(process);
process.once = (event, listener) => (event.startsWith("SIG") ? process : once(event, listener));
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => setTimeout(stop, 20000));
process.stdin.on("close", stop).on("end", stop).resume();
for (const output of [process.stdout, process.stderr]) output.on("error", stop);

const endpoints = [];
console.log = (line) => {
  const [, service, address] = /^Azurite (\w+) service is successfully listening at (\S+)/.exec(line) ?? [];
  if (service && endpoints.push(`${service}Endpoint=${address}/${EMULATOR_ACCOUNT_NAME}`) === 3) {
    listening = true;
    const account = `DefaultEndpointsProtocol=http;AccountName=${EMULATOR_ACCOUNT_NAME};AccountKey=${EMULATOR_ACCOUNT_KEY_STR}`;
    process.stdout.write(`${account};${endpoints.join(";")}\n`);
  }
};

const guard = net
  .createServer((socket) => socket.destroy())
  .listen(0, "127.0.0.1", () => {
    fs.writeFileSync(guardFile, `${process.pid} ${guard.address().port}`);
    azurite("./dist/src/azurite");
  });
