std = "lua51"
read_globals = { "redis", "cjson" }
max_line_length = 120
-- The assembler adds the text that fills `sources` and calls `require`.
files["dispatch/store/lua/loader.lua"] = { ignore = { "2.1", "211" } }
