// Opens the zip file of a saved problem (PKWARE's APPNOTE, section 4.3).

/** @param {Blob} blob @param {number} start @param {number} [end] @returns {Promise<DataView>} */
async function bytesOf(blob, start, end) {
  return new DataView(await blob.slice(start, end).arrayBuffer());
}

/**
 * @param {Blob} zip
 * @returns {Promise<{name: string, method: number, size: number, start: number}[]>} none if it is no zip
 */
async function zipDirectory(zip) {
  const end = await bytesOf(zip, -22);
  if (end.byteLength < 22 || end.getUint32(0, true) !== 0x06054b50) return [];
  const list = await bytesOf(zip, end.getUint32(16, true), -22),
    members = [];
  for (let at = 0; at + 46 <= list.byteLength && list.getUint32(at, true) === 0x02014b50;) {
    const [nameLength, extra, comment] = [28, 30, 32].map((field) => list.getUint16(at + field, true));
    members.push({
      name: new TextDecoder().decode(list.buffer.slice(at + 46, at + 46 + nameLength)),
      method: list.getUint16(at + 10, true),
      size: list.getUint32(at + 20, true),
      start: list.getUint32(at + 42, true),
    });
    at += 46 + nameLength + extra + comment;
  }
  return members.filter(({ name }) => !/\/$|(^|\/)(\.|__MACOSX)/.test(name));
}

/** @param {Blob} zip @returns {Promise<File[]>} without their folders */
async function filesInZip(zip) {
  const files = [];
  try {
    for (const { name, method, size, start } of await zipDirectory(zip)) {
      const header = await bytesOf(zip, start, start + 30),
        from = start + 30 + header.getUint16(26, true) + header.getUint16(28, true),
        packed = zip.slice(from, from + size);
      const content = method
        ? new Response(packed.stream().pipeThrough(new DecompressionStream("deflate-raw"))).blob()
        : packed;
      files.push(new File([await content], baseName(name)));
    }
  } catch {
    throw new Refusal("The zip file cannot be opened here. Unpack it, and drop its files.");
  }
  return files;
}

/** @param {string} path @returns {string} */
function baseName(path) {
  return path.replace(/.*[\\/]/, "");
}
