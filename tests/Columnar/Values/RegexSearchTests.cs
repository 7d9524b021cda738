using System.Text.RegularExpressions;
using Frames.Columnar.Regexes;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Tests.Values;

/// <summary>Checks searches on bytes against .NET's interpreter on strings.</summary>
public class RegexSearchTests
{
    private readonly Random _random = new(2026);

    [Fact]
    public void Matches_and_groups_are_those_of_dotnet()
    {
        var (searches, onBytes) = (0, 0);
        for (var i = 0; i < 4000; i++)
        {
            var source = Pick("", "", "", "", "(?i)", "(?s)") + Choice(depth: 2);
            var pattern = JavaRegex.Compile(source);
            for (var j = 0; j < 12; j++, searches++)
            {
                string[] letters = j < 6 ? ["a", "a", "b", "B", "1", " "] : ["a", "b", "é", "€", "\n", Odd()];
                var text = string.Concat(_random.GetItems(letters, _random.Next(10)));
                onBytes += pattern.PlainFor(Utf8Text.Encode(text)) is null ? 0 : 1;
                var failure = Record.Exception(() => AssertAgrees(pattern, text));
                Assert.True(failure is null, $"{source} in '{text}': {failure}");
            }
        }

        Assert.InRange(onBytes, searches / 3, searches - 1000);

        string Odd() => Pick("1", "1", "\r", "\u2028", "😀", "\uDCC3");
    }

    [Theory]
    [InlineData("(a|aa)+b|c", "cacaaaaaaaaaaaaaaaaaaaaaac")]
    [InlineData("(é|éé)+b|(c)", "cécéééééééééééééééééééééc")]
    public void A_search_that_backtracks_too_much_goes_on_in_another_engine(string source, string text)
    {
        var pattern = JavaRegex.Compile(source.Replace("é", "[^bc]"));
        var bytes = Utf8Text.Encode(text);

        Assert.Equal(0, pattern.PlainFor(bytes)!.Find(bytes, 0));
        Assert.Equal(ByteRegex.GaveUp, pattern.PlainFor(bytes)!.Find(bytes, text[1] == 'a' ? 3 : 4));
        AssertAgrees(pattern, text);
    }

    [Fact]
    public void A_search_with_too_many_open_choices_goes_on_in_another_engine() =>
        AssertAgrees(JavaRegex.Compile("(?:(a)b?)*c"), new string('a', 70_000) + "c");

    private static void AssertAgrees(JavaRegex pattern, string text)
    {
        var bytes = Utf8Text.Encode(text);

        // .NET wrongly stops backtracking in some runs before a word's edge, unless that is hidden from it.
        var translated = pattern.For(bytes).Regex.ToString();
        translated = pattern.PlainFor(bytes) is null ? translated : Regex.Replace(translated, @"\\[bB]", "(?!(?!$0))");
        var expected = new Regex(translated, RegexOptions.CultureInvariant).Matches(text)
            .Where(match => match.Index == 0 || !char.IsHighSurrogate(text[match.Index - 1])).ToList();
        foreach (var groups in new[] { 0, pattern.GroupCount })
        {
            var actual = new List<string>();
            for (var search = new RegexSearch(pattern, bytes, wantsGroups: groups > 0); search.Next();)
            {
                for (var group = 0; group <= groups && !search.SplitsCharacter; group++)
                {
                    actual.Add($"{search.CharIndex}:{Utf8Text.Decode(search.Group(group))}");
                }
            }

            var wanted = expected.SelectMany(match =>
                match.Groups.Values.Take(groups + 1).Select(group => $"{match.Index}:{group.Value}"));
            Assert.Equal(wanted, actual);
        }
    }

    private string Pick(params string[] choices) => choices[_random.Next(choices.Length)];

    private string Choice(int depth) => Sequence(depth) + (_random.Next(4) == 0 ? "|" + Sequence(depth) : "");

    private string Sequence(int depth) => string.Concat(Enumerable.Range(0, _random.Next(1, 4)).Select(_ =>
        _random.Next(8) == 0 ? Pick("^", "$", @"\b", @"\B", @"\z", @"\A", "(?=a)") : Term(depth, Quantifier())));

    // .NET's interpreter loses its place in a lazy loop over what may be empty, so those get a letter first.
    private string Term(int depth, string quantifier) => depth == 0 || _random.Next(3) > 0 ? Atom() + quantifier
        : quantifier is [_, .., '?'] ? $"({Pick("a", ".")}(?:{Choice(depth - 1)})){quantifier}"
        : $"{Pick("(", "(", "(?:")}{Choice(depth - 1)}){quantifier}";

    private string Atom() =>
        Pick("a", "a", "b", "ab", ".", "[ab]", "[^a]", "[^b ]", @"\d", @"\W", @"\s", @"\n", "[a[1]]", Rare());

    private string Rare() => Pick("a", "é", @"\p{L}", "[^é]", "[a-z&&[^b]]", @"\.");

    private string Quantifier() =>
        _random.Next(2) == 0 ? "" : Pick("*", "+", "?", "{2}", "{1,3}", "{2,}", "{0,2}") + Pick("", "", "", "?", "+");
}
