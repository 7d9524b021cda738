using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace Frames.Ui.Markup;

/// <summary>
/// Markup, made from an interpolated string. Whatever is put into it is escaped, unless it is markup itself.
/// </summary>
[InterpolatedStringHandler]
internal readonly struct Html(int literalLength, int formattedCount)
{
    private readonly StringBuilder _markup = new(literalLength + (16 * formattedCount));

    public static Html Empty => new(0, 0);

    public static Html Of(Html markup) => markup;

    public void AppendLiteral(string markup) => _markup.Append(markup);

    public void AppendFormatted(object? value, string? format = null) => _ = value switch
    {
        Html markup => _markup.Append(markup._markup),
        IEnumerable<Html> many => _markup.AppendJoin("", many),
        IFormattable number =>
            _markup.Append(WebUtility.HtmlEncode(number.ToString(format, CultureInfo.InvariantCulture))),
        _ => _markup.Append(WebUtility.HtmlEncode(value?.ToString())),
    };

    public override string ToString() => _markup.ToString();
}
