// The entry of the dsc that the extension carries. Losing the channel to VS Code counts as Ctrl-C.
const path = require("node:path");

process.on("disconnect", () => process.emit("SIGINT", "SIGINT"));
// The channel alone must not keep dsc from ending. The types leave `channel` out.
Reflect.get(process, "channel")?.unref();

require(path.join(__dirname, "../dsc/bin/dsc.cjs"));
