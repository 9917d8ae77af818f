-- Redis has no `require`, so each script and the library start with this one. The assembler then adds each file as
-- a function in `sources`. A module is built on first use: while a library loads, Lua's own functions are barred.
local sources, loaded = {}, {}

local function require(name)
  loaded[name] = loaded[name] or sources[name]()
  return loaded[name]
end
