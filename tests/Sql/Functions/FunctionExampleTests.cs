using Frames.Catalyst.Casts;
using Frames.Catalyst.Functions;
using Frames.Core;

namespace Frames.Sql.Tests.Functions;

/// <summary>Runs the example in each function's declaration.</summary>
public sealed class FunctionExampleTests
{
    public static TheoryData<string> Families => [.. FunctionRegistry.Families.Select(family => family.Title)];

    [Theory]
    [MemberData(nameof(Families))]
    public void Examples_give_their_results(string title)
    {
        using var scratch = new ScratchSession();
        var functions = FunctionRegistry.Families.Single(family => family.Title == title).Functions;

        var wrong = functions.Select(function => (function.Example, function.Result, Actual: Run(function.Example)))
            .Where(example => example.Result != example.Actual);

        var report = string.Join('\n', wrong);
        Assert.True(report == "", report);

        string Run(string example)
        {
            try
            {
                return scratch.Session.Sql($"SELECT {example}").CollectText(TextStyle.Console).Single().Single()
                    ?? "NULL";
            }
            catch (FramesException error)
            {
                return error.Message;
            }
        }
    }
}
