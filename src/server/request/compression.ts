import { promisify } from "node:util";
import { brotliCompress, constants } from "node:zlib";
import type { Compression } from "@connectrpc/connect/protocol";
import { compressionBrotli, compressionGzip } from "@connectrpc/connect-node";

/** Below this, compressing a reply takes longer than sending it whole within a data centre. */
export const COMPRESS_MIN_BYTES = 32 * 1024;

/** About as quick as gzip. Brotli's default is meant for static files, and is far slower. */
const BROTLI_QUALITY = 4;

const compressBrotli = promisify(brotliCompress);

/** The encodings that requests may come in and replies may go out in. */
export const COMPRESSIONS: readonly Compression[] = [
  compressionGzip,
  {
    ...compressionBrotli,
    compress: (bytes) =>
      compressBrotli(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: BROTLI_QUALITY } }),
  },
];
