const LENGTH_BYTES = 4;

/** Joins the token signs of a text's chunks, as `EmbeddingRow.signs` keeps them. */
export function packSigns(chunks: readonly Uint8Array[]): Buffer {
  return Buffer.concat(
    chunks.flatMap((signs) => {
      const length = Buffer.alloc(LENGTH_BYTES);
      length.writeUInt32LE(signs.length);
      return [length, signs];
    }),
  );
}

export function unpackSigns(packed: Uint8Array): Uint8Array[] {
  const view = new DataView(packed.buffer, packed.byteOffset, packed.byteLength);
  const chunks: Uint8Array[] = [];
  let end = 0;
  while (end < packed.length) {
    const start = end + LENGTH_BYTES;
    end = start + view.getUint32(end, true);
    chunks.push(packed.subarray(start, end));
  }
  return chunks;
}
