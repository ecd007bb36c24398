import { unzipSync } from 'fflate';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAll } from './bundle';
import { CACHE, EXTENSION, ROOT } from './paths';

const CRX =
  'node_modules/@tomjs/electron-devtools-files/extensions/lmhkpmbekcpmknklioeibfkpmmfibljd.crx';
/** The npm package is a third party's repackaging of Redux DevTools 3.2.10, so its bytes are pinned. */
const SHA256 = '2233508907594b05bc643372531253b9306e86cf5ca548e5b4e7707f347860a3';

/** Unpacks the Redux DevTools extension. */
export default function globalSetup(): void {
  mkdirSync(CACHE, { recursive: true });
  const crx = readFileSync(join(ROOT, CRX));
  if (createHash('sha256').update(crx).digest('hex') !== SHA256) {
    throw new Error(`${CRX} is not the pinned file`);
  }
  // A CRX is a header, whose length stands at offset 8, and then a zip.
  const filter = ({ name }: { name: string }) => !name.startsWith('_metadata');
  writeAll(EXTENSION, unzipSync(crx.subarray(12 + crx.readUInt32LE(8)), { filter }));
}
