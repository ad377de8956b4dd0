// The files of a drop, with those inside any folders.

const HIDDEN = /^(\.|~\$|Thumbs\.db$|desktop\.ini$)/;

/** Call it within the event: the browser empties `transfer` afterwards. */
export async function droppedFiles(transfer) {
  const entries = [...transfer.items].map((item) => item.webkitGetAsEntry());
  if (!entries.some((entry) => entry?.isDirectory)) return [...transfer.files];
  return (await Promise.all(entries.filter(Boolean).map(filesIn))).flat();
}

async function filesIn(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
    return [new File([file], entry.fullPath.slice(1))];
  }
  const [reader, files] = [entry.createReader(), []];
  // A folder is listed a part at a time, until a part is empty.
  for (let part; (part = await new Promise((...ends) => reader.readEntries(...ends))).length;) {
    for (const inner of part) if (!HIDDEN.test(inner.name)) files.push(...(await filesIn(inner)));
  }
  return files;
}
