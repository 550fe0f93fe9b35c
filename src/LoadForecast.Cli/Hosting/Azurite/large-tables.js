// Keeps Azurite's tables quick at thousands of meters. Its answers and the entities that it saves stay as they are.
"use strict";

// Saving stops everything while all tables are written as one text, so it may take only this share of the time.
const shareForSaving = 1 / 20;

const rangeFilter = /^PartitionKey eq '([^']*)' and RowKey ge '([^']*)' and RowKey lt '([^']*)'$/;

module.exports = (Loki, TableStore) => {
  // Azurite finds an entity by scanning its partition, and shifts two sorted indexes for each write. Maps do for both.
  const tables = new WeakMap();
  const put = (partitions, entity) => {
    if (!partitions.has(entity.PartitionKey)) partitions.set(entity.PartitionKey, new Map());
    partitions.get(entity.PartitionKey).set(entity.RowKey, entity);
  };
  const partitionOf = (collection, key) => {
    if (!tables.has(collection)) {
      tables.set(collection, new Map());
      for (const entity of collection.data) put(tables.get(collection), entity);
      collection.binaryIndices = {};
    }
    return tables.get(collection).get(key) ?? new Map();
  };

  const { findOne, emit } = Loki.Collection.prototype;
  Loki.Collection.prototype.findOne = function (query) {
    const fields = Object.keys(query ?? {}).sort();
    if (fields.join() !== "PartitionKey,RowKey") return findOne.call(this, query);
    return partitionOf(this, query.PartitionKey).get(query.RowKey) ?? null;
  };
  Loki.Collection.prototype.emit = function (event, entity, ...rest) {
    const partitions = tables.get(this);
    const isWrite = event === "insert" || event === "update";
    if (partitions && isWrite) put(partitions, entity);
    if (partitions && event === "delete") partitions.get(entity.PartitionKey)?.delete(entity.RowKey);
    return emit.call(this, event, entity, ...rest);
  };

  // A query scans its whole table. One for a range of keys is shown a table that holds only that range.
  const { queryTableEntities } = TableStore.prototype;
  TableStore.prototype.queryTableEntities = async function (context, account, table, options, ...rest) {
    const [isRange, partition, from, to] = rangeFilter.exec(options.filter ?? "") ?? [];
    if (!isRange) return queryTableEntities.call(this, context, account, table, options, ...rest);

    const collection = this.getEntityCollection(account, table, context);
    const data = [];
    partitionOf(collection, partition).forEach((entity, key) => key >= from && key < to && data.push(entity));
    const range = Object.create(collection, { data: { value: data } });
    const store = Object.create(this, { getEntityCollection: { value: () => range } });
    return queryTableEntities.call(store, context, account, table, options, ...rest);
  };

  const restsUntil = new WeakMap();
  const { saveDatabaseInternal, autosaveDirty } = Loki.prototype;
  Loki.prototype.saveDatabaseInternal = function (...args) {
    const began = performance.now();
    saveDatabaseInternal.apply(this, args);
    restsUntil.set(this, began + (performance.now() - began) / shareForSaving);
  };
  Loki.prototype.autosaveDirty = function () {
    return performance.now() >= (restsUntil.get(this) ?? 0) && autosaveDirty.call(this);
  };
};
