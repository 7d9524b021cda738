using Frames.Ui.Web;

namespace Frames.Ui.Markup;

/// <summary>The columns of a table, from which it is drawn whole or a page at a time.</summary>
/// <param name="whenEmpty">What stands in place of a table with no rows.</param>
internal sealed class Table<T>(string whenEmpty)
{
    private const int RowsOfAPage = 100;

    private readonly List<Column> _columns = [];

    /// <summary>Adds a column of short text, which stays on one line.</summary>
    public Table<T> Text(string title, Func<T, object?> cell) => Add(new(title, "text", cell, Key: null));

    /// <summary>Adds a column that takes the width which the others leave.</summary>
    public Table<T> Wide(string title, Func<T, object?> cell) => Add(new(title, "wide", cell, Key: null));

    /// <summary>Adds a column of amounts, by which a paged table can be sorted.</summary>
    public Table<T> Number(string title, Func<T, double> value, Func<double, string>? format = null) =>
        Add(new(title, "number", item => (format ?? Amounts.Count)(value(item)), value));

    public Html Whole(IEnumerable<T> items) => Draw([.. items], column => $"{column.Title}");

    /// <summary>
    /// The rows that the parameters <c>page</c> and <c>sort</c> ask for. The largest are sorted first.
    /// </summary>
    public Html Page(IReadOnlyList<T> items, Request request)
    {
        var sorted = _columns.Find(column => column.Key is not null && column.Title == request.Query["sort"]);
        var pages = Math.Max(1, (items.Count + RowsOfAPage - 1) / RowsOfAPage);
        var page = Math.Clamp(request.Number("page", 1), 1, pages);
        var skipped = (page - 1) * RowsOfAPage;
        var ordered = sorted is null ? items.AsEnumerable() : items.OrderByDescending(sorted.Key!);
        List<T> rows = [.. ordered.Skip(skipped).Take(RowsOfAPage)];
        var table = Draw(rows, column => column.Key is null ? Html.Of($"{column.Title}")
            : column == sorted ? Link(1, null, $"{column.Title} ↓")
            : Link(1, column, column.Title));
        var pager = pages == 1 ? Html.Empty : Html.Of($"""
            <p class=pager><span>{skipped + 1:N0} to {skipped + rows.Count:N0} of {items.Count:N0}</span>
            {Turn(1, "First")}{Turn(page - 1, "Previous")}{Turn(page + 1, "Next")}{Turn(pages, "Last")}</p>
            """);
        return $"<div id=rows>{pager}{table}</div>";

        Html Turn(int to, string text) => to == page || to < 1 || to > pages ? Html.Empty : Link(to, sorted, text);
    }

    private static Html Link(int page, Column? sorted, string text) =>
        $"<a href='?page={page}&amp;sort={Uri.EscapeDataString(sorted?.Title ?? "")}#rows'>{text}</a>";

    private Table<T> Add(Column column)
    {
        _columns.Add(column);
        return this;
    }

    private Html Draw(List<T> items, Func<Column, Html> title)
    {
        var titles = _columns.Select(column => Html.Of($"<th class={column.Class}>{title(column)}</th>"));
        var rows = items.Select(item => Html.Of(
            $"<tr>{_columns.Select(column => Html.Of($"<td class={column.Class}>{column.Cell(item)}</td>"))}</tr>"));
        return items.Count == 0
            ? Parts.Absent(whenEmpty)
            : $"<div class=card><table><thead><tr>{titles}</tr></thead><tbody>{rows}</tbody></table></div>";
    }

    private sealed record Column(string Title, string Class, Func<T, object?> Cell, Func<T, double>? Key);
}
