-- Run by tests/editors/run, in a copy of the fixtures, with the plugin installed as a package.
local here = vim.fs.dirname(arg[0])
package.path = ('%s/?.lua;%s'):format(here, package.path)
vim.o.report = 10000
vim.o.showmode = false
vim.opt.shortmess:append('sF')

require('editing')
require('windows')
require('repairs')
require('comparing')
require('buffers')
require('foreign')
require('schemes')
require('plugin')
require('harness').finish()
