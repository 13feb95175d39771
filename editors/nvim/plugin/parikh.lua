if vim.g.loaded_parikh then
  return
end
vim.g.loaded_parikh = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('Parikh needs Neovim 0.11 or later.', vim.log.levels.WARN)
  return
end

local group = vim.api.nvim_create_augroup('parikh', {})

vim.api.nvim_create_autocmd('FileType', {
  group = group,
  pattern = require('parikh.languages').filetypes,
  nested = true,
  callback = function(event)
    require('parikh.server').warn_if_missing()
    require('parikh.unnamed').lend_name(event.buf)
  end,
})

vim.api.nvim_create_autocmd({ 'BufWinEnter', 'TextChanged', 'InsertLeave' }, {
  group = group,
  pattern = require('parikh.languages').foreign,
  callback = function(event)
    -- Setting the file type detaches a server that is not meant for it, so that goes first.
    vim.schedule(function()
      require('parikh.foreign').attach_if_asserted(event.buf)
    end)
  end,
})

vim.api.nvim_create_autocmd({ 'LspAttach', 'LspDetach' }, {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if not client or client.name ~= 'parikh' then
      return
    elseif event.event == 'LspAttach' then
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
      require('parikh.lenses').enable(event.buf)
    else
      require('parikh.status').forget(event.buf)
    end
  end,
})

vim.api.nvim_create_user_command('Parikh', function(command)
  if command.fargs[1] == 'compare' then
    require('parikh.compare').open(table.concat(command.fargs, ' ', 2))
  else
    require('parikh.window').open(vim.trim(command.args))
  end
end, {
  nargs = '+',
  bar = true,
  desc = 'Show the hull, the slice closure, the solutions, a derivation, the proofs, a comparison or the log',
  complete = function(typed, line)
    if line:match('compare%s') then
      return vim.fn.getcompletion(typed, 'file')
    end
    return vim.tbl_filter(function(name)
      return vim.startswith(name, typed)
    end, require('parikh.views').names)
  end,
})

vim.lsp.enable('parikh')
