// Runs and debugs what is chosen in the Test Explorer.
const fs = require("node:fs/promises");
const os = require("node:os");
const path = require("node:path");
const vscode = require("vscode");
const { parseStringPromise } = require("xml2js");
const { debugTest } = require("./debugging");
const { causeOfFailure, startProcess } = require("./process");
const { withTerminalLineEnds } = require("./terminal");
const { TestList } = require("./test_list");
const { nativeDsc, projectFolder } = require("./workspace");

/**
 * @typedef {{ $: { name: string, time: string }, failure?: { _: string }[] }} JunitCase
 * @typedef {(run: vscode.TestRun, project: vscode.Uri, tests: vscode.TestItem[]) => Promise<void>} Method
 */

/**
 * The tests under an item that a request asks for.
 * @param {vscode.TestRunRequest} request
 * @param {vscode.TestItem} item
 * @returns {vscode.TestItem[]}
 */
function chosenTests(request, item, isChosen = !request.include) {
  if (request.exclude?.includes(item)) return [];
  isChosen ||= request.include?.includes(item) ?? false;
  if (item.range) return isChosen ? [item] : [];
  return [...item.children].flatMap(([, child]) => chosenTests(request, child, isChosen));
}

/** A report that opens with FILE:LINE is shown at that line. @param {string} report @param {vscode.Uri} project */
function messageAtItsLine(report, project) {
  const place = /^(.+?):(\d+):(?:\d+:)? /.exec(report);
  const message = new vscode.TestMessage(report.slice(place?.[0].length).trimEnd());
  if (place) {
    const file = vscode.Uri.file(path.resolve(projectFolder(project), place[1]));
    message.location = new vscode.Location(file, new vscode.Position(Number(place[2]) - 1, 0));
  }
  return message;
}

/** There is no report if the project did not build. @param {string} file @returns {Promise<JunitCase[]>} */
async function readCases(file) {
  const xml = await fs.readFile(file, "utf8").catch(() => undefined);
  return xml ? ((await parseStringPromise(xml)).testsuites.testsuite[0].testcase ?? []) : [];
}

/** @param {vscode.TestRun} run @param {vscode.Uri} project @param {string[]} flags */
async function dscTest(run, project, flags) {
  const scratch = await fs.mkdtemp(path.join(os.tmpdir(), "dsc-"));
  const report = path.join(scratch, "results.xml");
  const args = ["test", `./${path.basename(project.fsPath)}`, "--junit", report, ...flags];
  const dsc = startProcess(nativeDsc(), args, projectFolder(project), (text) => run.appendOutput(withTerminalLineEnds(text)));
  const listener = run.token.onCancellationRequested(dsc.stop);
  try {
    return { end: await dsc.ended, cases: await readCases(report) };
  } finally {
    listener.dispose();
    await fs.rm(scratch, { recursive: true, force: true });
  }
}

/** --filter takes one text, so a choice of several runs all, and only those chosen are marked. @type {Method} */
async function runTests(run, project, tests) {
  for (const test of tests) run.started(test);
  const { end, cases } = await dscTest(run, project, tests.length === 1 ? ["--filter", tests[0].id] : []);
  for (const test of tests) {
    const result = cases.find(({ $ }) => $.name === test.id);
    if (result?.failure) run.failed(test, messageAtItsLine(result.failure[0]._, project), Number(result.$.time) * 1000);
    else if (result) run.passed(test, Number(result.$.time) * 1000);
    else if (run.token.isCancellationRequested) run.skipped(test);
    else run.errored(test, messageAtItsLine(cases.length ? "dsc test did not run this function." : causeOfFailure(end), project));
  }
}

/** @type {Method} */
async function debugTests(run, project, tests) {
  for (const test of tests) {
    run.started(test);
    const outcome = await debugTest(project, test.id, run.token);
    if (outcome === "abandoned") return run.skipped(test);
    if (outcome === "passed") run.passed(test);
    else run.failed(test, new vscode.TestMessage("The test failed in the debugger."));
  }
}

/** @param {import("./language").LanguageServer} server */
function registerTests(server) {
  const controller = vscode.tests.createTestController("dscript", "dScript");
  const list = new TestList(controller, server);
  /** @param {Method} method @returns {(request: vscode.TestRunRequest) => Promise<void>} */
  const handler = (method) => async (request) => {
    const run = controller.createTestRun(request);
    try {
      await list.update();
      for (const [, project] of [...controller.items]) {
        const tests = chosenTests(request, project);
        if (project.uri && tests.length && !run.token.isCancellationRequested) await method(run, project.uri, tests);
      }
    } finally {
      run.end();
    }
  };
  controller.refreshHandler = () => list.update();
  controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, handler(runTests), true);
  controller.createRunProfile("Debug", vscode.TestRunProfileKind.Debug, handler(debugTests), true);
  return { update: () => list.updateSoon(), dispose: () => vscode.Disposable.from(list, controller).dispose() };
}

module.exports = { registerTests };
