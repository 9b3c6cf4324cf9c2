-- Runs in Neovim on the project that editors.test.mjs makes, and prints what the server gave.
local PATIENCE_MS = 60000

local function ask(method, extra)
  local params = vim.tbl_extend('force', vim.lsp.util.make_position_params(), extra)
  return select(2, next(vim.lsp.buf_request_sync(0, method, params, PATIENCE_MS))).result
end

vim.wait(PATIENCE_MS, function() return #vim.diagnostic.get(0) > 0 end)
local first = vim.diagnostic.get(0)[1]
vim.api.nvim_win_set_cursor(0, { 3, 5 })
io.stdout:write(vim.fn.json_encode({
  diagnostic = first.lnum .. ':' .. first.col .. ' ' .. first.message,
  definition = ask('textDocument/definition', {}).range.start,
  syntax = vim.fn.synIDattr(vim.fn.synID(1, 1, 1), 'name'),
}))
vim.lsp.util.apply_workspace_edit(ask('textDocument/rename', { newName = 'total' }), 'utf-16')
