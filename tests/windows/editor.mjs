// Usage: node.exe editor.mjs DSC_SCRIPT
// Talks to `dsc lsp` over Windows' pipes, as an editor does, and prints all that it says. It sends
// the file `opening` at once, and the file `closing` when diagnostics have come.
import { spawn } from 'node:child_process';
import fs from 'node:fs';

const server = spawn(process.execPath, [process.argv[2], 'lsp']);
let heard = '';
server.stdin.write(fs.readFileSync('opening'));
server.stderr.on('data', (bytes) => fs.writeSync(2, bytes));
server.stdout.on('data', (bytes) => {
  fs.writeSync(1, bytes);
  heard += bytes;
  if (heard.includes('publishDiagnostics') && !server.stdin.writableEnded) server.stdin.end(fs.readFileSync('closing'));
});
server.on('close', (status) => (process.exitCode = status ?? 1));
