#!lua flags=allow-oom
-- Declared as a write, so that a server which cannot take one refuses it.
return function() return '["ok",0,null]' end
