vim.filetype.add({ extension = require('parikh.languages').extensions })
