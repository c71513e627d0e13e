// @ts-check
// The browser's own store. It is IndexedDB, because localStorage reaches the disk seconds later.

/** @typedef {"records" | "rows"} Shelf */

const NAME = "training" in document.documentElement.dataset ? "peregon-demo" : "peregon";
/** Tells this browser's other tabs of "rows" changed, and of a person who has "left". */
export const tabs = new BroadcastChannel(NAME);
/** @type {Promise<IDBDatabase> | null} */
let opened = null;

/** @returns {Promise<IDBDatabase>} */
function open() {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(NAME, 1);
    request.onupgradeneeded = () => {
      for (const shelf of ["records", "rows"]) {
        request.result.createObjectStore(shelf, { keyPath: "id" });
      }
    };
    request.onerror = () => reject(request.error);
    request.onsuccess = () => {
      request.result.onversionchange = () => request.result.close();
      request.result.onclose = () => {
        opened = null;
        document.dispatchEvent(new Event("peregon:store-cleared"));
      };
      resolve(request.result);
    };
  });
}

/**
 * Settles once the work is on the disk, or has been refused.
 * @param {Shelf} shelf
 * @param {IDBTransactionMode} mode
 * @param {(store: IDBObjectStore) => IDBRequest} work
 */
async function transact(shelf, mode, work) {
  try {
    opened ??= open();
    const transaction = (await opened).transaction(shelf, mode, { durability: "strict" });
    const request = work(transaction.objectStore(shelf));
    return await new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  } catch (error) {
    opened = null;
    throw error;
  }
}

/** @type {(shelf: Shelf) => Promise<any[]>} */
export const readAll = (shelf) => transact(shelf, "readonly", (store) => store.getAll());

/** @type {(shelf: Shelf, id: string) => Promise<any>} */
export const read = (shelf, id) => transact(shelf, "readonly", (store) => store.get(id));

/** @type {(shelf: Shelf, value: {id: string}) => Promise<unknown>} */
export const put = (shelf, value) => transact(shelf, "readwrite", (store) => store.put(value));

/** @type {(shelf: Shelf, id: string) => Promise<unknown>} */
export const drop = (shelf, id) => transact(shelf, "readwrite", (store) => store.delete(id));

/** @param {unknown} error */
export const troubleText = (error) =>
  error instanceof Error && error.name === "QuotaExceededError"
    ? "Память браузера заполнена"
    : "Браузер не даёт сохранять данные";
