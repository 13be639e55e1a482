namespace Egret.Cluster.Bus;

/// <summary>What runs inside Redis, so that each step is one round trip and cannot be interleaved.</summary>
internal static class StreamScripts
{
    /// <summary>
    /// Adds a message and announces it; returns 0 if the stream is full. Now and then it trims what every group has
    /// acknowledged, but for the last minute: after Redis comes back empty, the groups return one by one.
    /// A full stream gives up on groups whose consumers have long been silent, or one retired service would stop the rest.
    /// Arguments: the message, the channel, the capacity, and that silence in milliseconds.
    /// </summary>
    public const string Publish = """
        local stream, capacity, abandoned = KEYS[1], tonumber(ARGV[3]), tonumber(ARGV[4])
        local function field(pairs, name)
          for i = 1, #pairs, 2 do if pairs[i] == name then return pairs[i + 1] end end
        end
        local length = redis.call('XLEN', stream)
        local full = length >= capacity
        if full or length % 64 == 63 then
          local needed = redis.call('TIME')[1] * 1000 + (full and 1000 or -60000)
          for _, group in ipairs(redis.call('XINFO', 'GROUPS', stream)) do
            local name = field(group, 'name')
            local consumer = full and redis.call('XINFO', 'CONSUMERS', stream, name)[1]
            if full and (not consumer or field(consumer, 'idle') > abandoned) then
              redis.call('XGROUP', 'DESTROY', stream, name)
            else
              local oldest = redis.call('XPENDING', stream, name)[2] or field(group, 'last-delivered-id')
              needed = math.min(needed, tonumber(string.match(oldest, '%d+')))
            end
          end
          redis.call('XTRIM', stream, 'MINID', string.format('%.0f', needed))
          if redis.call('XLEN', stream) >= capacity then return 0 end
        end
        redis.call('XADD', stream, '*', 'body', ARGV[1])
        redis.call('PUBLISH', ARGV[2], ARGV[1])
        return 1
        """;

    /// <summary>
    /// Returns the ids and bodies of a group's unacknowledged messages after an id. All consumers of a group share one name,
    /// so a successor also gets what was handed to a predecessor that has died, or has not yet heard that it is replaced.
    /// Arguments: the group, the id, and how many.
    /// </summary>
    public const string Read = """
        local stream, group, after = KEYS[1], ARGV[1], ARGV[2]
        local function read(call, from)
          return call('XREADGROUP', 'GROUP', group, 'holder', 'COUNT', ARGV[3], 'STREAMS', stream, from)
        end
        local fresh = read(redis.pcall, '>')
        if fresh and fresh.err then
          redis.call('XGROUP', 'CREATE', stream, group, '0', 'MKSTREAM')
          read(redis.call, '>')
          after = '0'
        end
        local found = {}
        for _, entry in ipairs(read(redis.call, after)[1][2]) do
          found[#found + 1] = entry[1]
          found[#found + 1] = entry[2] and entry[2][1] == 'body' and entry[2][2]
        end
        return found
        """;
}
