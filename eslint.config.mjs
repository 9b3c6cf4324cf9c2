import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['**/build/', '**/node_modules/'] },
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
  { files: ['**/*.mjs'], languageOptions: { globals: globals.node } },
  { files: ['editors/**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  { files: ['playground/**/*.js'], languageOptions: { globals: globals.browser } },
  {
    files: ['src/**/*.js', 'examples/**/*.js'],
    languageOptions: { sourceType: 'script', globals: globals.browser },
    // A page calls the functions that its scripts declare at their top level.
    rules: { 'no-unused-vars': ['error', { vars: 'local' }] },
  },
];
