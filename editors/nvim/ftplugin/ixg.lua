require('parikh.buffer').set_options()
