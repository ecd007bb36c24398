import js from '@eslint/js';
import angular from 'angular-eslint';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

const SRC = 'projects/ngx-signal-store/src';

const PRIVATE_ANGULAR = {
  group: ['@angular/core/primitives/*'],
  message: 'Use only public Angular API.',
};

/** @type {(folder: string, ...patterns: object[]) => object} */
const restrictImports = (folder, ...patterns) => ({
  files: [`${SRC}/${folder}/**/*.ts`],
  ignores: ['**/*.spec.ts'],
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      { patterns: [PRIVATE_ANGULAR, ...patterns] },
    ],
  },
});

export default defineConfig(
  { ignores: ['**/node_modules', 'dist', '.angular', '.cache', 'test-results'] },
  {
    files: ['**/*.{js,mjs,cjs}'],
    extends: [js.configs.recommended],
    languageOptions: {
      globals: Object.fromEntries(
        ['console', 'process', 'URL', 'Buffer', 'setTimeout', 'require', 'module', 'exports'].map(
          (name) => [name, 'readonly'],
        ),
      ),
    },
  },
  {
    files: ['**/*.{ts,cts}'],
    extends: [js.configs.recommended, ts.configs.recommended, angular.configs.tsRecommended],
    processor: angular.processInlineTemplates,
  },
  {
    files: ['**/*.{js,mjs,cjs,ts,cts}'],
    rules: { curly: ['error', 'multi-line'], 'no-nested-ternary': 'error' },
  },
  {
    files: ['projects/**/*.ts', 'demo/**/*.ts'],
    ignores: ['**/*.spec.ts', '**/spec-support/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  restrictImports('*'),
  restrictImports('devtools/lazy', {
    regex: '^\\.\\./',
    allowTypeImports: true,
    message: 'The lazy chunk gets what it needs through devtools/library.ts.',
  }),
  {
    files: ['**/*.html'],
    extends: [angular.configs.templateRecommended, angular.configs.templateAccessibility],
  },
);
