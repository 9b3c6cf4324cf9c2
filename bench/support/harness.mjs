// The helpers of the tests that the benchmarks borrow. Their types are in harness.d.mts.
export { boardOn, startBoard } from '../../tests/support/board.mjs';
export { DSC, ROOT, launch, project, writeFiles } from '../../tests/support/dsc.mjs';
export { tappedPort } from '../../tests/support/lines.mjs';
export { startLanguageServer } from '../../tests/support/lsp.mjs';
