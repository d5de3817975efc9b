import js from '@eslint/js'
import reactHooks from 'eslint-plugin-react-hooks'
import { defineConfig, globalIgnores } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

const TESTS = ['**/*.test.*', '**/*.test-d.*', 'tests/**']

const onlyImports = (files, allowed, message) => ({
  files,
  ignores: TESTS,
  rules: {
    'no-restricted-imports': ['error', { patterns: [{ regex: `^(?!\\.|${allowed})`, message }] }],
  },
})

export default defineConfig(
  globalIgnores([
    '.release-*',
    '**/dist',
    '**/build',
    '**/.next',
    '**/coverage',
    '**/next-env.d.ts',
  ]),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['**/*.{js,jsx,mjs,cjs,ts,tsx}'],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    plugins: { 'react-hooks': reactHooks },
    rules: {
      'react-hooks/rules-of-hooks': 'error',
      'react-hooks/exhaustive-deps': 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['packages/*/src/**'],
    ignores: TESTS,
    rules: {
      complexity: ['error', 15],
      'max-lines-per-function': ['error', { max: 60, skipBlankLines: true, skipComments: true }],
    },
  },
  { files: ['examples/**'], extends: [reactHooks.configs.flat.recommended] },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  onlyImports(['packages/core/**'], '$', 'Core imports nothing.'),
  onlyImports(['packages/react/**'], '@stapel/core|react$', 'Import core and React only.'),
  onlyImports(['packages/immer/**'], '@stapel/core|immer$', 'Import core and immer only.'),
  onlyImports(['packages/slices/**'], '@stapel/(core|track)', 'Import core and track only.'),
  onlyImports(
    ['packages/{persist,devtools,logger,history,track}/**'],
    '@stapel/core',
    'A middleware imports core only.',
  ),
)
