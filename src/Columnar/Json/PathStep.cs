using System.Globalization;
using System.Text.RegularExpressions;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Json;

/// <summary>
/// One step of a path such as <c>$.a['b'][0][*]</c>: a field, an element, or with neither, every element.
/// </summary>
internal readonly record struct PathStep(byte[]? Field, int? Index)
{
    public bool IsWildcard => Field is null && Index is null;

    /// <summary>The steps of a path, or null if it is malformed.</summary>
    public static PathStep[]? ParsePath(string path)
    {
        var match = Regex.Match(path, """^\$(?<step>\.[^.\[]+|\['[^']*'\]|\["[^"]*"\]|\[\*\]|\[[0-9]{1,9}\])*\z""");
        return !match.Success ? null : [.. match.Groups["step"].Captures.Select(step => step.Value switch
        {
            "[*]" => default,
            ['.', .. var name] => new(Utf8Text.Encode(name), null),
            ['[', '\'' or '"', .. var name, _, _] => new(Utf8Text.Encode(name), null),
            var index => new PathStep(null, int.Parse(index.AsSpan(1..^1), CultureInfo.InvariantCulture)),
        })];
    }
}
