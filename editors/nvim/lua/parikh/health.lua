local server = require('parikh.server')

local M = {}

local function check_binary()
  local binary = server.binary()
  if not binary then
    vim.health.info('`cmd` is a function, so the binary is not checked')
    return
  end
  if vim.fn.executable(binary) == 0 then
    vim.health.error(('cannot run %s'):format(binary), server.advice)
    return
  end
  local ran, result = pcall(function()
    return vim.system({ binary, '--version' }, { text = true }):wait(10000)
  end)
  local version = ran and result.code == 0 and vim.trim(result.stdout or '') or ''
  if vim.startswith(version, 'parikh ') then
    vim.health.ok(('%s at %s'):format(version, vim.fn.exepath(binary)))
  else
    vim.health.error(('%s does not answer --version as parikh does'):format(binary), server.advice)
  end
end

local function check_filetypes()
  for extension, filetype in vim.spairs(require('parikh.languages').extensions) do
    if vim.filetype.match({ filename = 'file.' .. extension }) == filetype then
      vim.health.ok(('.%s files are recognised'):format(extension))
    else
      vim.health.error(('.%s files are not recognised'):format(extension), 'Load the plugin at start-up.')
    end
  end
end

function M.check()
  vim.health.start('Parikh')
  if vim.fn.has('nvim-0.11') == 0 then
    vim.health.error('Neovim 0.11 or later is needed')
    return
  end
  check_binary()
  check_filetypes()
  local running = #vim.lsp.get_clients({ name = 'parikh' }) > 0
  vim.health.info(running and 'The server is running' or 'The server is not running; it starts with the first file')
  vim.health.info('Log: ' .. vim.lsp.log.get_filename())
end

return M
