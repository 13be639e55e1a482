using Dapper;

namespace Egret.Store.Events;

/// <summary>The clauses of one SELECT. Values only ever travel as parameters.</summary>
internal sealed class TimelineSql
{
    private readonly List<string> conditions = ["TRUE"];
    private readonly TimelineQuery query;
    private int count;

    public TimelineSql(TimelineQuery query)
    {
        this.query = query;
        WhereAny("id IN (?)", query.Ids);
        WhereAny("camera IN (?)", query.Cameras);
        Where("start_us > ?", query.StartedAfterUs);
        Where("start_us < ?", query.StartedBeforeUs);
        Where("(end_us IS NULL OR end_us >= ?)", query.LastedUntilUs);
        if (query.Open is { } open)
            conditions.Add(open ? "end_us IS NULL" : "end_us IS NOT NULL");
    }

    public DynamicParameters Parameters { get; } = new();

    /// <summary>The WHERE clause alone.</summary>
    public string Conditions => $"WHERE {string.Join(" AND ", conditions)}";

    public TimelineSql Where(string condition, object? value) => WhereAny(condition, value is null ? [] : [value]);

    public TimelineSql WhereAny(string condition, IReadOnlyList<object> values)
    {
        if (values.Count > 0)
            conditions.Add(condition.Replace("?", string.Join(", ", values.Select(Bind)), StringComparison.Ordinal));
        return this;
    }

    // A literal, since the planner cannot match a parameter to a partial index.
    public TimelineSql WhereFlag(string column, bool? value)
    {
        if (value is { } set)
            conditions.Add(set ? $"{column} = 1" : $"{column} = 0");
        return this;
    }

    public override string ToString()
    {
        var direction = query.OldestFirst ? "ASC" : "DESC";
        var score = query is EventQuery { ByScore: true } ? $"top_score {direction}, " : "";
        return $"{Conditions} ORDER BY {score}start_us {direction}, id {direction} LIMIT {query.Limit} OFFSET {query.Offset}";
    }

    private string Bind(object value)
    {
        var name = $"@p{count++}";
        Parameters.Add(name, value);
        return name;
    }
}
