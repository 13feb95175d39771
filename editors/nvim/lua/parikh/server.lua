-- Finds the server and asks it for reports.
local M = {}

---@class parikh.Step
---@field label string
---@field rule string
---@field parent? integer Index into the steps, from 0.
---@field range lsp.Range

---@class parikh.Evidence
---@field assertion string
---@field line integer From 0.
---@field word string
---@field within? string
---@field complete boolean
---@field steps parikh.Step[] The derivation tree, in preorder.
---@field suspects { message: string, range: lsp.Range, repairs: string[] }[]
---@field note? string

---@class parikh.Part
---@field status 'exact'|'empty'|'partial'|'working'|'error'
---@field text string

---@class parikh.Report
---@field state parikh.State
---@field message string
---@field errors? { message: string, range: lsp.Range }[]
---@field hull parikh.Part
---@field closure parikh.Part
---@field counterexamples parikh.Evidence[]
---@field derivations parikh.Evidence[]
---@field solutions? { status: string, text: string, first: string[] }
---@field explanations { line: integer, text: string }[]
---@field polynomials? parikh.Part
---@field inequalities? string[]

M.advice = 'Put parikh on your PATH, or name it: '
  .. "vim.lsp.config('parikh', { cmd = { '/path/to/parikh', 'lsp' } })"

---The configured binary, unless `cmd` is a function.
---@return string?
function M.binary()
  ---@diagnostic disable-next-line: undefined-field (Neovim's annotation gives only the call form)
  local cmd = vim.lsp.config.parikh.cmd
  return type(cmd) == 'table' and cmd[1] or nil
end

---Neovim only logs a missing binary, which would leave the user with silence.
function M.warn_if_missing()
  local binary = M.binary()
  if binary and vim.fn.executable(binary) == 0 then
    vim.schedule(function()
      vim.notify_once(('Parikh cannot run %s. %s'):format(binary, M.advice), vim.log.levels.WARN)
    end)
  end
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ name = 'parikh', bufnr = buffer })[1]
end

---Neovim 0.12 gives `vim.NIL` for a field that is null, and 0.11 leaves the field out.
---@param value any
---@return any
local function without_nulls(value)
  if value == vim.NIL then
    return nil
  elseif type(value) == 'table' then
    for key, field in pairs(value) do
      value[key] = without_nulls(field)
    end
  end
  return value
end

---@param client vim.lsp.Client
---@param buffer integer
---@param callback fun(report: parikh.Report?, problem: string?)
function M.report(client, buffer, callback)
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) }, plot = false }
  ---@diagnostic disable-next-line: param-type-mismatch (Neovim 0.12 lists only the standard methods)
  client:request('parikh/report', params, function(err, report)
    callback(without_nulls(report), err and err.message)
  end, buffer)
end

return M
