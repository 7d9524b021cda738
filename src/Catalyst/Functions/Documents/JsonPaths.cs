using System.Text.Json;
using Frames.Columnar.Values;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>Finds the text at a path in a JSON value, in the shapes that <c>get_json_object</c> gives.</summary>
internal static class JsonPaths
{
    private enum Shape
    {
        /// <summary>A string has no quotes, and a wildcard with one match gives no array.</summary>
        Bare,

        Json,

        /// <summary>An array stands for its elements, to any depth.</summary>
        Flat,
    }

    public static string? TextAt(JsonElement root, PathStep[] path) =>
        Find(root, path, Shape.Bare) is [var text] ? text : null;

    private static List<string> Find(JsonElement json, ArraySegment<PathStep> path, Shape shape) =>
        (json.ValueKind, path) switch
        {
            (JsonValueKind.String, []) when shape == Shape.Bare => [JsonText.StringOf(json)],
            (JsonValueKind.Array, []) when shape == Shape.Flat => InEach(json, path, shape),
            (_, []) => [new Utf8Builder().AppendJson(json).ToString()],
            (JsonValueKind.Object, [{ Field: { } name }, ..]) => InField(json, name, path[1..], shape),
            (JsonValueKind.Array, [{ Index: { } index }, .. var rest]) when index < json.GetArrayLength() =>
                Find(json[index], rest, rest is [{ IsWildcard: true }, ..] ? Shape.Json : shape),
            (JsonValueKind.Array, [{ IsWildcard: true }, { IsWildcard: true }, .. var rest]) =>
                Bracketed(InEach(json, rest, Shape.Flat)),
            (JsonValueKind.Array, [{ IsWildcard: true }, .. var rest]) =>
                InEach(json, rest, shape == Shape.Bare ? Shape.Json : shape) switch
                {
                    [var only] when shape != Shape.Json => [only],
                    var found => Bracketed(found),
                },
            _ => [],
        };

    /// <summary>Of several fields with one name, the first in which something is found counts.</summary>
    private static List<string> InField(JsonElement json, string name, ArraySegment<PathStep> rest, Shape shape) => json
        .EnumerateObject()
        .Where(field => field.Value.ValueKind != JsonValueKind.Null && JsonText.NameOf(field) == name)
        .Select(field => Find(field.Value, rest, shape))
        .FirstOrDefault(found => found.Count > 0, []);

    private static List<string> InEach(JsonElement array, ArraySegment<PathStep> rest, Shape shape) =>
        [.. array.EnumerateArray().SelectMany(element => Find(element, rest, shape))];

    private static List<string> Bracketed(List<string> found) =>
        found.Count == 0 ? found : [$"[{string.Join(',', found)}]"];
}
