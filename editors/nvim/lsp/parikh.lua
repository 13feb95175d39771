---@type vim.lsp.Config
return {
  cmd = { 'parikh', 'lsp' },
  filetypes = require('parikh.languages').filetypes,
  -- Files stand alone, so there is no root and one server takes them all.
  capabilities = {
    experimental = { parikhStatus = true },
    workspace = { codeLens = { refreshSupport = true } },
  },
  handlers = {
    ['parikh/status'] = function(_, status)
      require('parikh.status').receive(status)
    end,
    ['window/logMessage'] = function(_, params)
      require('parikh.log').receive(params.message)
    end,
    ['workspace/codeLens/refresh'] = function(...)
      return require('parikh.lenses').refresh_all(...)
    end,
  },
  commands = {
    ['parikh.showGrammar'] = function(command, context)
      require('parikh.solutions').open(command, context)
    end,
  },
  before_init = function(params, config)
    -- Otherwise the settings would come only after the server has begun with its defaults.
    params.initializationOptions = params.initializationOptions or vim.tbl_get(config, 'settings', 'parikh')
  end,
}
