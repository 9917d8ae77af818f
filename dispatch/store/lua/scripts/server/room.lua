#!lua
-- Does nothing, and is refused by a server that has no room. It goes before a script that a full server may run.
return function() return '["ok",0,null]' end
