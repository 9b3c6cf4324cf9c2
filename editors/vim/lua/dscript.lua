-- Starts `dsc lsp` for dScript buffers. One server finds the project of each file by itself.
local M = {}

---@type integer|nil
local client

---@return nil
function M.attach()
  local dsc = vim.g.dsc_path or 'dsc'
  if vim.fn.executable(dsc) == 0 then
    return
  end
  if not client or vim.lsp.client_is_stopped(client) then
    client = vim.lsp.start_client({ name = 'dsc', cmd = { dsc, 'lsp' }, root_dir = vim.fn.getcwd() })
  end
  vim.lsp.buf_attach_client(0, client)
  vim.bo.omnifunc = 'v:lua.vim.lsp.omnifunc'
  vim.bo.tagfunc = 'v:lua.vim.lsp.tagfunc'
end

return M
