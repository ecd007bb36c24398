import * as core from '@angular/core';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { compileWithPackage } from './compile.mjs';
import { DIST, ROOT } from './shell.mjs';

// Compiles the manual's examples against the built package, templates included, and follows its
// links. A page's `ts` blocks are one module, along with any `<!-- ts … -->` comment that sets the
// scene. Imports from `@angular/core` and the main entry point may be left out.

const OUT = join(ROOT, '.cache/docs');
const types = readFileSync(join(DIST, 'types/ngx-signal-store.d.ts'), 'utf8');
const IMPLIED = {
  '@angular/core': [...Object.keys(core), 'Signal'],
  'ngx-signal-store': [...types.matchAll(/^export (?:type )?\{(.*)\}/gm)].flatMap(([, names]) =>
    names.split(',').map((name) => name.trim().split(' ').at(-1)),
  ),
};

/** @type {(file: string) => string[]} */
const anchorsOf = (file) =>
  [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

rmSync(OUT, { recursive: true, force: true });
mkdirSync(OUT, { recursive: true });
const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs')).map((file) => `docs/${file}`),
].filter((page) => page.endsWith('.md'));
for (const page of pages) {
  const text = readFileSync(join(ROOT, page), 'utf8');
  for (const [, link, anchor] of text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)) {
    const target = link ? join(ROOT, dirname(page), link) : join(ROOT, page);
    if (!existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))) {
      throw new Error(`${page} links to ${link}#${anchor ?? ''}, which is missing`);
    }
  }
  const code = [...text.matchAll(/^```ts\n([^]*?)^```|<!-- ts\s([^]*?)-->/gm)]
    .map(([, shown, hidden]) => shown ?? hidden)
    .join('\n')
    // The blocks of a page are one module, even where they show several files.
    .replace(/^import .* from '\.\/.*';$/gm, '');
  const declared = (name) =>
    new RegExp(`(import \\{[^}]*|(const|class|function|interface) )\\b${name}\\b`).test(code);
  const words = new Set(code.match(/\w+/g));
  const imports = Object.entries(IMPLIED).map(
    ([from, names]) =>
      `import { ${names.filter((name) => words.has(name) && !declared(name))} } from '${from}';`,
  );
  writeFileSync(join(OUT, `${basename(page, '.md')}.ts`), `${imports.join('\n')}\n${code}`);
}

// The specs run these examples, so a page must show them as they are.
const EXAMPLES = join(ROOT, 'projects/ngx-signal-store/spec-support/examples');
for (const file of readdirSync(EXAMPLES)) {
  const source = readFileSync(join(EXAMPLES, file), 'utf8');
  const [, page, code] = /^\/\/ Shown in (\S+)\n\n([^]*)/m.exec(source);
  if (!readFileSync(join(ROOT, page), 'utf8').includes(code)) {
    throw new Error(`${page} does not show the tested example ${file}`);
  }
}

compileWithPackage(OUT);
console.log(`The examples of ${pages.length} pages compile.`);
