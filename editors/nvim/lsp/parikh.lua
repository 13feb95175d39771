---@type vim.lsp.Config
return {
  cmd = { 'parikh', 'lsp' },
  filetypes = { 'ixg', 'weq' },
  -- Files stand alone, so there is no root and one server takes them all.
  capabilities = { experimental = { parikhStatus = true } },
  handlers = {
    ['parikh/status'] = function(_, status)
      require('parikh.status').receive(status)
    end,
  },
  before_init = function(params, config)
    -- Otherwise the settings would come only after the server has begun with its defaults.
    params.initializationOptions = params.initializationOptions or vim.tbl_get(config, 'settings', 'parikh')
  end,
}
