using Frames.Catalyst.Casts;
using Frames.Core;

namespace Frames.Sql.Tests;

/// <summary>
/// One statement of a test file. It ends with a semicolon at the end of a line, and must succeed unless the comments
/// after it say otherwise:
/// <code>
/// --: a int, b string      the columns
/// --> 1 | NULL             a row, as the console prints it; their order counts if the statement has ORDER BY
/// --> (no rows)
/// --! DIVIDE_BY_ZERO       the class of its error, with or without the subclass
/// </code>
/// In a statement, <c>${DIR}</c> is an empty folder.
/// </summary>
internal sealed record SqlCase(
    int Line, string Sql, string? Columns = null, List<string>? Rows = null, string? Error = null)
{
    public static List<SqlCase> Parse(string text)
    {
        var (cases, pending) = (new List<SqlCase>(), new List<string>());
        foreach (var (index, line) in text.Split('\n').Index())
        {
            if (line is ['-', '-', ':' or '>' or '!', ..])
            {
                Assert.True(pending.Count == 0, $"The statement before line {index + 1} has no semicolon.");
                var (last, value) = (cases[^1], line[3..].Trim());
                cases[^1] = line[2] switch
                {
                    ':' => last with { Columns = value },
                    '!' => last with { Error = value },
                    _ => last with { Rows = value == "(no rows)" ? [] : [.. last.Rows ?? [], value] },
                };
            }
            else if (pending.Count > 0 || line is not ([] or ['-', '-', ..]))
            {
                pending.Add(line);
                if (line.EndsWith(';'))
                {
                    cases.Add(new(index + 2 - pending.Count, string.Join('\n', pending)));
                    pending.Clear();
                }
            }
        }

        Assert.True(pending.Count == 0, "The last statement has no semicolon.");
        return cases;
    }

    /// <summary>Runs the statement, and says how it went wrong, or gives null.</summary>
    public string? Check(FramesSession session)
    {
        try
        {
            var result = session.Sql(Sql);
            var rows = result.CollectText(TextStyle.Console)
                .Select(row => string.Join(" | ", row.Select(cell => cell?.ReplaceLineEndings(@"\n") ?? "NULL")).Trim())
                .ToList();
            return Differ("error", Error, "none")
                ?? Differ(
                    "columns",
                    Columns,
                    string.Join(", ", result.Schema.Fields.Select(field => $"{field.Name} {field.DataType}")))
                ?? Differ("rows", Rows is null ? null : Listed(Rows), Listed(rows));
        }
        catch (FramesException error)
        {
            return Error == error.ErrorClass || Error == error.ErrorClass.Split('.')[0]
                ? null
                : Differ("error", Error ?? "none", error.Message);
        }
    }

    private static string? Differ(string what, string? expected, string actual) =>
        expected is null || expected == actual ? null : $"expected {what}: {expected}\n  actual {what}: {actual}";

    private string Listed(IEnumerable<string> rows) =>
        string.Join(
            "; ",
            Sql.Contains("ORDER BY", StringComparison.OrdinalIgnoreCase) ? rows : rows.Order(StringComparer.Ordinal));
}
