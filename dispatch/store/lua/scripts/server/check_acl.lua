#!lua flags=no-writes
-- In:      commands, each with its arguments
-- Out:     ok and, for each, whether this user may run it
return function(_, argv)
  local verdicts = {}
  for index, command in ipairs(cjson.decode(argv[1]).commands) do
    -- A command that has been renamed or removed raises an error.
    local known, allowed = pcall(redis.acl_check_cmd, unpack(command))
    verdicts[index] = known and allowed and true or false
  end
  return '["ok",0,' .. cjson.encode(verdicts) .. ']'
end
