// A reporter for node:test that writes one line of JSON for each test, which run.mjs reads.
import { inspect } from 'node:util';

export default async function* report(events) {
  for await (const { type, data } of events) {
    if (type === 'test:diagnostic' && data.file) yield `${JSON.stringify({ outcome: 'note', text: data.message })}\n`;
    if (type !== 'test:pass' && type !== 'test:fail') continue;
    const { error, type: kind } = data.details;
    // A group says nothing that its tests have not said, unless it failed or was skipped itself.
    if (error ? error.failureType === 'subtestsFailed' : kind === 'suite' && !data.skip) continue;
    const outcome = error ? 'failed' : data.skip || data.todo ? 'skipped' : 'passed';
    const text = error ? inspect(error.cause ?? error, { depth: 8 }) : data.skip || data.todo;
    yield `${JSON.stringify({ outcome, name: data.name, text })}\n`;
  }
}
