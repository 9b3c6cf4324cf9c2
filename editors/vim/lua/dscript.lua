-- Starts `dsc lsp` for dScript buffers. One server finds the project of each file by itself.
local M = {}

---@type integer|nil
local client

-- The kinds of file in which a website or dsc.json can name a variable.
local PAGE_EXTENSIONS = { 'htm', 'html', 'js', 'mjs', 'json', 'webmanifest', 'css', 'xml', 'svg', 'txt', 'csv' }

---@return table[]
local function open_pages()
  local pages = {}
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    local extension = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ':e'):lower()
    if vim.api.nvim_buf_is_loaded(buffer) and vim.tbl_contains(PAGE_EXTENSIONS, extension) then
      local text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), '\n') .. '\n'
      table.insert(pages, { uri = vim.uri_from_bufnr(buffer), languageId = extension, version = 0, text = text })
    end
  end
  return pages
end

-- A rename also edits pages and dsc.json, so the server is shown those that are open for as long as
-- it takes. Attaching to them would make dsc their formatter too.
---@param rpc table
local function rename_with_open_pages(rpc)
  local request = rpc.request
  rpc.request = function(method, ...)
    local pages = method == 'textDocument/rename' and open_pages() or {}
    for _, page in ipairs(pages) do
      rpc.notify('textDocument/didOpen', { textDocument = page })
    end
    local is_sent, id = request(method, ...)
    for _, page in ipairs(pages) do
      rpc.notify('textDocument/didClose', { textDocument = { uri = page.uri } })
    end
    return is_sent, id
  end
end

-- Has the project checked again whenever a file may have changed on disk.
---@param rpc table
local function report_changes(rpc)
  vim.api.nvim_create_autocmd({ 'BufWritePost', 'FocusGained', 'ShellCmdPost' }, {
    group = vim.api.nvim_create_augroup('dscript', {}),
    callback = function()
      rpc.notify('workspace/didChangeWatchedFiles', { changes = {} })
    end,
  })
end

---@param started table
local function on_init(started)
  rename_with_open_pages(started.rpc)
  report_changes(started.rpc)
end

-- Neovim 0.7 has no vim.lsp.start, and newer versions are removing the calls that it replaced.
---@param config table
local function start_or_reuse(config)
  if vim.lsp.start then
    vim.lsp.start(config, { reuse_client = function(running) return running.name == config.name end })
    return
  end
  if not client or vim.lsp.client_is_stopped(client) then
    client = vim.lsp.start_client(config)
  end
  vim.lsp.buf_attach_client(0, client)
end

---@return nil
function M.attach()
  local dsc = vim.g.dsc_path or 'dsc'
  if vim.fn.executable(dsc) == 0 then
    return
  end
  start_or_reuse({ name = 'dsc', cmd = { dsc, 'lsp' }, root_dir = vim.fn.getcwd(), on_init = on_init })
  vim.bo.omnifunc = 'v:lua.vim.lsp.omnifunc'
  vim.bo.tagfunc = 'v:lua.vim.lsp.tagfunc'
end

return M
