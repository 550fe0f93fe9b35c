// Keeps Azurite's tables quick at thousands of meters. Its answers and the entities that it saves stay as they are.
"use strict";

// Saving stops everything while all tables are written as one text, so it may take only this share of the time.
const shareForSaving = 1 / 20;

module.exports = (Loki) => {
  // Azurite finds an entity by scanning its partition, and shifts two sorted indexes for each write. A map does for both.
  const entities = new WeakMap();
  const keyOf = ({ PartitionKey, RowKey }) => JSON.stringify([PartitionKey, RowKey]);
  const { findOne, emit } = Loki.Collection.prototype;
  Loki.Collection.prototype.findOne = function (query) {
    if (
      Object.keys(query ?? {})
        .sort()
        .join() !== "PartitionKey,RowKey"
    )
      return findOne.call(this, query);
    if (!entities.has(this)) {
      entities.set(this, new Map(this.data.map((entity) => [keyOf(entity), entity])));
      this.binaryIndices = {};
    }
    return entities.get(this).get(keyOf(query)) ?? null;
  };
  Loki.Collection.prototype.emit = function (event, entity, ...rest) {
    if (event === "insert" || event === "update") entities.get(this)?.set(keyOf(entity), entity);
    if (event === "delete") entities.get(this)?.delete(keyOf(entity));
    return emit.call(this, event, entity, ...rest);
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
